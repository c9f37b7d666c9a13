#include "labdata/table.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "core/random.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::labdata {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

Table table_of(std::string_view content) {
  const test::ScratchFolder folder;
  return read_table(folder.write("data.csv", content), {});
}

std::string column_error(std::string_view content, const ColumnChoice& choice = "b") {
  try {
    (void)table_of(content).column(choice);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Table, ReadsTheSameInEveryDialect) {
  for (const std::string_view content : {
           "a,b\n0.5,-2\n1,1234.5\n",
           "a;b\r\n0,5;-2\r\n1;1.234,5",
           "a\tb\t\r0,5\t\u22122\t\r1\t1\u00A0234,5\t\r",
           "  a [mm]   b (N)\n .5 \t -2.\n +1   1.2345E+003\n",
           "a b\n0,5 -2\n1 1234,5\n",
           "a , b\n0.5 , -2\n1 , 1234.5\n",
           "\uFEFF\"a\",\"b\n[N]\"\n\"0.5\",\"-2\"\n\"1\",\"1,234.5\"\n",
           "a,b\n\"0,5\",-2\n1,\"1234,5\"\n",
           "# a 5\" beam\n\nA,B\n0.5,-2\n,\n# reloaded, 1, 2\n1,1234.5\n\n",
           "# a b\n0.5 -2\n1 1234.5\n",
           "Beam 3;;\nwidth;50\n\na;b;time\nmm;N;\n0.5;-2;10:00\n1;1'234.5;10:01\n",
           "a,note,b\n0.5,\"one, \"\"two\"\"\",-2\n1,,1234.5\n",
       }) {
    SCOPED_TRACE(content);
    const Table table = table_of(content);
    EXPECT_THAT(table.column("a").values, ElementsAre(0.5, 1));
    EXPECT_THAT(table.column("b").values, ElementsAre(-2, 1234.5));
  }
}

TEST(Table, ReadsUtf16InEitherOrderWithOrWithoutItsMark) {
  for (const std::u16string& mark : {u"\uFEFF"s, u""s}) {
    for (const int first : {0, 8}) {
      std::string bytes;
      for (const char16_t c : mark + u"a\tb [‰]\r\n1\t2\r\n") {
        bytes += {static_cast<char>(c >> first), static_cast<char>(c >> (8 - first))};
      }
      EXPECT_EQ(table_of(bytes).column("b").unit, "‰");
    }
  }
}

TEST(Table, TakesOtherBytesForWindows1252AndSaysSo) {
  const Table table = table_of("a [\xB5m],b\n1,2\n");
  EXPECT_EQ(table.column("a").unit, "\u00B5m");
  EXPECT_THAT(table.notices, ElementsAre(HasSubstr("Windows-1252")));
}

TEST(Table, KnowsTheLineOfEachRow) {
  const Table table = table_of("# circles\r\nx,y,\"radius\r\n[mm]\"\r\n1,2,3\r\n\r\n4,5,6\r\n");
  EXPECT_EQ(table.header_line, 2);
  EXPECT_THAT(table.lines, ElementsAre(4, 6));
  EXPECT_THAT(table.column(3).values, ElementsAre(3, 6));
}

TEST(Table, TellsColumnsApartByCaseWhereItMust) {
  EXPECT_THAT(table_of("X,x\n1,2\n").column("x").values, ElementsAre(2));
  EXPECT_THAT(column_error("b [N],b [kN]\n1,2\n"), HasSubstr("columns 1 and 2 are each named \"b\""));
}

TEST(Table, AnythingButANumberIsAnErrorInItsOwnLine) {
  for (const std::string cell : {"NaN", "-inf", "1e999", "oops", "2 kN", "1.2.3", "--2", "0x10", "#N/A", "#DIV/0!"}) {
    const std::string cause = "b: \"" + cell + "\" is not a finite number; ";
    EXPECT_THAT(column_error("a,b\n1,2\n3," + cell + "\n5,6\n"), HasSubstr("data.csv:3: " + cause));
    EXPECT_THAT(column_error(fmt::format("a,b\n{0},{0}\n5,6\n", cell)), HasSubstr("data.csv:2: " + cause));
  }
  EXPECT_THAT(column_error("a,b\n1,2\n3\n"), HasSubstr(":3: b: the value is missing"));
}

TEST(Table, ACommaOrPointThatMayMarkThousandsIsNotGuessed) {
  EXPECT_THAT(column_error("a;b\n1;987\n2;1,234\n"), HasSubstr(":3: b: the mark in \"1,234\" may be"));
  EXPECT_THAT(column_error("a;b\n0,5;987\n2;1.234\n"), HasSubstr(":3: b: the mark in \"1.234\" may be"));
  EXPECT_THAT(column_error("a;b\n1;0.5\n2;0,7\n"), HasSubstr(":3: b: \"0,7\" has another decimal mark"));
  EXPECT_THAT(table_of("a;b\n0,5;987\n2;1,234\n").column("b").values, ElementsAre(987, 1.234));
}

TEST(Table, RowsWhoseCellsCannotBeAssignedAreErrors) {
  EXPECT_THAT(column_error("a,b\n0,5,2,5\n"), HasSubstr(":2: this row has 4 cells, but line 1 has 2"));
  EXPECT_THAT(column_error("a b c\n1 2 3\n4 6\n"), HasSubstr(":3: this row has 2 cells"));
}

TEST(Table, MissingColumnsAndFilesWithoutATableAreNamed) {
  EXPECT_THAT(column_error("cmod,force\n1,2\n", "froce"),
              HasSubstr(":1: there is no column \"froce\"; did you mean \"force\"?"));
  EXPECT_THAT(column_error("1,2\n"), HasSubstr("there is no header"));
  EXPECT_THAT(column_error("a,b\n1,2\n", 0), HasSubstr("numbered from 1 to 2"));
  EXPECT_THAT(column_error("a,b\n1,2\n", 3), HasSubstr("there is no column 3"));
  EXPECT_THAT(column_error(""), HasSubstr("no row of numbers"));
  EXPECT_THAT(column_error("a,b\n"), HasSubstr("no row of numbers"));
  EXPECT_THAT(column_error("PK\3\4\24\0\0\0"s), HasSubstr("not text"));
  EXPECT_THAT(column_error("\1\0\2\3\0"s), HasSubstr("not text"));
}

RC_GTEST_PROP(Table, GivesBackEveryBitOfWhatWasWritten, (Seed seed)) {
  Random random(seed);
  const char separator = ",;\t "[random.index(4)];
  const std::string quote = random.index(2) == 0 ? "\"" : "";
  const bool decimal_commas = random.index(2) == 0 && (separator != ',' || !quote.empty());
  std::vector<std::vector<double>> columns(2 + random.index(4));
  std::string content;
  for (int row = 1 + random.index(20); row > 0; --row) {
    for (std::vector<double>& column : columns) {
      column.push_back(random.normal() * std::pow(10, random.index(25) - 12));
      std::string cell = fmt::format("{1}{0}{1}", column.back(), quote);
      std::ranges::replace(cell, '.', decimal_commas ? ',' : '.');
      content += cell + (&column == &columns.back() ? '\n' : separator);
    }
  }
  const Table table = table_of(content);
  RC_ASSERT(table.columns.size() == columns.size());
  for (int column = 0; column < columns.size(); ++column) {
    RC_ASSERT(table.column(column + 1).values == columns[column]);
  }
}

RC_GTEST_PROP(Table, ADamagedFileGivesFullColumnsOrAnErrorThatNamesIt, (Seed seed)) {
  Random random(seed);
  const std::string alphabet = "\n\r\t ,;.\"#-e01[(]_\xB5\0"s;
  for (int round = 0; round < 10; ++round) {
    std::string content = "# test\na [mm],\"b_kN\"\n0.5,1\n2,3e2\n";
    for (int edits = 1 + random.index(10); edits > 0; --edits) {
      content.replace(random.index(static_cast<int>(content.size())), random.index(3), 1,
                      alphabet[random.index(static_cast<int>(alphabet.size()))]);
    }
    try {
      const Table table = table_of(content);
      RC_ASSERT(table.column(2).values.size() == table.lines.size());
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).find("data.csv") != std::string::npos);
    }
  }
}

}  // namespace
}  // namespace mesofit::labdata
