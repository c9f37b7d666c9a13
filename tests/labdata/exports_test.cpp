#include <fmt/format.h>
#include <gmock/gmock.h>

#include "labdata/clean_csv.hpp"
#include "labdata/measurement.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::labdata {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// What `mesofit read` prints, or its error.
std::string printed(std::string_view content, const std::vector<std::string>& chosen = {},
                    const Dialect& dialect = {}) {
  const test::ScratchFolder folder;
  try {
    return clean_csv(folder.write("data.csv", content), dialect, chosen).text;
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(Export, WhatSurroundsTheTableIsLeftOut) {
  for (const std::string_view content : {
           "Operator;Smith\nw [mm];F [kN]\n0;0\n1;2\n2;3\n3;1\n",
           "Beam 3\nSize;50;50\n\nw;F\nmm;kN\n0;0\n1;2\n2;3\n3;1\nMax;3\nEnd of test\n",
           "w [mm];F [kN]\n0;0\n1;2\n2;3\n3;1\nMean;1,5;1,5\n",
           "w [mm];F [kN]\n0;0\n1;2\n2;3\n3;1\n\nStatistics\nn;mean\n4;1,5\n",
           "w\tF\nmm\tkN\n3\t3\n0\t0\n\nData\t169,2\nw\tF\nmm\tkN\n0\t0\n1\t2\n2\t3\n3\t1\n",
           "w [mm],F [kN]\n0,0\n1,2\nw [mm],F [kN]\n2,3\n3,1\n",
           "w [mm],F [kN]\n0,0\n1,2\nPaused\n2,3\n3,1\n",
           "w|F\n[mm]|[kN]\nsensor one|sensor two\n0|0\n1|2\n2|3\n3|1\n",
           "# w F\n# mm kN\n0 0\n1.0D0 2\n2 3\n3 1\n",
           "w [mm],F [kN]\n3,1\n2,3\n1,2\n0,0\n",
           "# w F\n# mm kN\n0,0\n1,2\n2,3\n3,1\n",
           "w,F\nmm,kilonewtons\n0,0\n1,2\n2,3\n3,1\n",
           "w [mm],F [kN]\nmm,-\n0,0\n1,2\n2,3\n3,1\n",
           "w [mm],F [kN]\n\nSpecimen A,\n0,0\n1,2\n2,3\n3,1\n",
           "w (mm), F (kN)\n0, 0\n1, 2\n2, 3\n3, 1\n",
           "TOA5,CR1000\nw,F\nmm,kN\nSmp,Smp\n0,0\n1,2\n2,3\n3,1\n",
       }) {
    EXPECT_EQ(printed(content), "w [mm],F [N]\n0,0\n1,2000\n2,3000\n3,1000\n") << content;
  }
}

TEST(Export, AStrayHeadingFarToTheRightIsNamedBeforeItsEmptyCellsFillTheMemory) {
  std::string content = "w,F" + std::string(5000, ',') + "remark\n";
  for (int row = 0; row < 2500; ++row) {
    content += fmt::format("{},1\n", row);
  }
  EXPECT_THAT(printed(content), HasSubstr("data.csv:1: only 5000 of 12505000 cells hold anything"));
}

TEST(Export, ALabelledRowOfSettingsIsNoMeasurement) {
  EXPECT_THAT(printed("Name,w,F\nUnit,mm,kN\nRange,5,100\n0,0,0\n1,1,2\n2,2,3\n"),
              testing::EndsWith("F [N]\n0,0,0\n1,1,2000\n2,2,3000\n"));
}

TEST(Export, UnitsWithoutAPlaceAndPointsBetweenThousandsAreNamed) {
  EXPECT_THAT(printed("t w F\n  mm kN\n0 0 0\n1 1 2\n"), HasSubstr("write - for a column"));
  EXPECT_THAT(printed("w;F\n0;0\n10;1.250\n20;950\n"), HasSubstr("say which is the decimal mark"));
  EXPECT_EQ(printed("w;F\n0;0\n10;1.250\n20;3\n"), "w,F\n0,0\n10,1.25\n20,3\n");
}

TEST(Export, TwoSpecimensInOneFileAreNamedWithTheKeyThatChooses) {
  const std::string content = "w,F\n0,0\n1,2\n2,1\nSpecimen 2\nw,F\n0,0\n1,4\n2,2\n";
  EXPECT_THAT(printed(content), HasSubstr("number 1 in lines 2 to 4, number 2 in lines 7 to 9; choose one with table"));
  EXPECT_EQ(printed(content, {}, {.table = 2}), "w,F\n0,0\n1,4\n2,2\n");
  EXPECT_EQ(printed(content, {}, {.joins_tables = true}), "w,F\n0,0\n1,2\n2,1\n0,0\n1,4\n2,2\n");
  EXPECT_THAT(printed(content, {}, {.table = 3}), HasSubstr("numbered from 1 to 2"));
}

TEST(Export, TheColumnsAskedForChooseAmongTables) {
  EXPECT_EQ(printed("t,T\n0,20\n1,21\n\nw,F\n0,0\n1,2\n", {"W", "f"}), "w,F\n0,0\n1,2\n");
}

TEST(Export, TheKeyDecimalSettlesWhetherACommaMarksThousands) {
  const std::string content = "w;F\n1;987\n2;1,234\n";
  EXPECT_THAT(printed(content), HasSubstr(":3: F: the mark in \"1,234\" may be"));
  EXPECT_THAT(printed(content), HasSubstr("decimal = "));
  EXPECT_EQ(printed(content, {}, {.decimal_mark = '.'}), "w,F\n1,987\n2,1234\n");
  EXPECT_EQ(printed(content, {}, {.decimal_mark = ','}), "w,F\n1,987\n2,1.234\n");
}

TEST(Export, CodePagesAreToldFromAFewWords) {
  for (const auto& [bytes, name] : std::initializer_list<std::pair<std::string, std::string>>{
           {"Pr\xFC"
            "fkraft",
            "PRÜFKRAFT"},
           {"D\xE9placement", "déplacement"},
           {"\x89\xD7\x8F\x64", "荷重"},
           {"\x83\x58\x83\x67\x83\x8D\x81\x5B\x83\x4E", "ストローク"},
           {"\xD1\xE8\xEB\xE0", "СИЛА"},
           {"Si\xB3"
            "a",
            "SIŁA"},
       }) {
    EXPECT_THAT(printed(fmt::format("x;{} [kN]\n1;2\n", bytes), {"x", name}), testing::EndsWith("[N]\n1,2000\n"))
        << name;
  }
  EXPECT_EQ(printed("a [\x89];b [\x89]\n1;2\n"), "a [-],b [-]\n0.001,0.002\n");
  EXPECT_EQ(printed("x;\xE4\xFD\n1;2\n", {}, {.encoding = "windows-1253"}), "x,δύ\n1,2\n");
}

TEST(Export, ColumnsOfUnequalLengthAndOfTextDoNoHarm) {
  const std::string content = "clock,w,F,G\n10:00,0,0,0\n10:01,1,2,NaN\n10:02,2,,5\n";
  EXPECT_EQ(printed(content), "w,F,G\n0,0,0\n1,2,\n2,,5\n");
  EXPECT_EQ(printed(content, {"w", "3"}), "w,F\n0,0\n1,2\n");
  EXPECT_THAT(printed(content, {"w", "G"}), HasSubstr(":3: G: \"NaN\" is not a finite number"));
  EXPECT_EQ(printed(content, {"w", "G"}, {.skips_missing = true}), "w,G\n0,0\n2,5\n");
}

TEST(Export, ARisingClockKeepsTheOrderOfAnUnloading) {
  EXPECT_EQ(printed("t [s],w,F\n0,3,6\n1,2,4\n2,0,0\n", {"w", "F"}), "w,F\n3,6\n2,4\n0,0\n");
  EXPECT_EQ(printed("w,F\n3,6\n2,4\n0,0\n", {}, {.runs_backwards = false}), "w,F\n3,6\n2,4\n0,0\n");
}

TEST(Export, AHeadingStaysTextInASpreadsheet) {
  EXPECT_EQ(printed("=cmd();b, c\n1;2\n"), "'=cmd(),\"b, c\"\n1,2\n");
}

TEST(Export, GapsInABandAreBridgedAndItsBareEndsLeftOut) {
  const test::ScratchFolder folder;
  const auto file = folder.write("band.csv", "x,low,high\n0,0,2\n1,,4\n4,8,n/a\n5,9,12\n6,,13\n");
  const MeasuredCurve band = read_measurement(file, {.x_channel = "x", .low = 2, .high = 3}, {});
  EXPECT_THAT(band.low.value(), ElementsAre(0, 2, 8, 9));
  EXPECT_THAT(band.high.value(), ElementsAre(2, 4, 10, 12));
  EXPECT_EQ(band.notices.size(), 3);
}

}  // namespace
}  // namespace mesofit::labdata
