/// What a file states of its values: names, units, factors and markers of invalid values, wherever it does so.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "core/random.hpp"
#include "labdata/clean_csv.hpp"
#include "labdata/markers.hpp"
#include "labdata/measurement.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::labdata {
namespace {

using testing::Contains;
using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

constexpr std::string_view four_rows = "0;0\n0,5;2,5\n1;3,5\n1,5;1\n";
const MeasurementOptions first_two{.x_channel = "cmod", .y_channel = "force", .x = 1, .y = 2};

MeasuredCurve stated_curve(std::string_view content, const MeasurementOptions& options = first_two) {
  const test::ScratchFolder folder;
  return read_measurement(folder.write("data.csv", content), options, {});
}

std::string refusal_of(std::string_view content, const MeasurementOptions& options = first_two) {
  try {
    (void)stated_curve(content, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

CleanCsv cleaned(std::string_view content, const Dialect& dialect = {}) {
  const test::ScratchFolder folder;
  return clean_csv(folder.write("data.csv", content), dialect, {});
}

TEST(StatedUnit, KilonewtonsAreFoundWhereverAndHoweverTheyAreWritten) {
  for (const std::string_view top : {
           "mm;kN",
           "MM;KN",
           "[mm];[kN]",
           "w;kN",
           "mm;kN\nw;F",
           "w;F\nleft gauge;load cell\nmm;kN",
           "Путь, мм;Сила, кН",
           "Путь;Сила\nмм;кН",
           "変位（ｍｍ）;荷重（ｋＮ）",
           "位移【㎜】;载荷【千牛】",
           "位移mm;载荷kN",
           "位移(单位：毫米);载荷(单位：kN)",
           "w {mm};F <kN>",
           "w:mm;F:kN",
           "w;Cell 1000 kN",
           "w;F (left cell, kN)",
           "w;F/10^3 N",
           "w (in mm);F (in kN)",
           "w (mm);F (x1000 N)",
           "w (mm);F [×10³ N]",
           "w (mm);F (1e3 N)",
           "w (mm);F (N x 1000)",
           "w (mm);F (N) (x1000)",
           "w (10^3 um);F (10^-3 MN)",
           "# Units: mm, kN\nw;F",
           "Units;mm;kN\nw;F",
           "Units: kN, mm\nDeflection;Load",
           "Operator;Smith\nForce unit;kN\nw;F",
           "Load unit: x1000 N\nw;F",
           "Krafteinheit = kN\nWeg;Kraft",
           "Единица силы: кН\nПуть;Сила",
           "载荷单位：kN\n位移;载荷",
           "All loads in kN.\nw;F",
           "Units: kN-mm\nw;F",
           "XUnit=mm\nYUnit=kN\nw;F",
           "Channel 2: Load [kN]",
           "# Column 2: F (kN)",
           "# Units: length:mm force:kN time:s",
       }) {
    const Curve curve = stated_curve(fmt::format("{}\n{}", top, four_rows)).centre;
    EXPECT_THAT(curve.x, Pointwise(DoubleEq(), {0.0, 0.5, 1.0, 1.5})) << top;
    EXPECT_THAT(curve.y, Pointwise(DoubleEq(), {0.0, 2500.0, 3500.0, 1000.0})) << top;
  }
}

TEST(StatedUnit, OneThatIsOfSomethingElseIsNotApplied) {
  for (const std::string_view top : {
           "Load cell;50;kN\nw;F",
           "Preload: 0,2 kN\nw;F",
           "Max load [kN]:;3,5\nw;F",
           "Specimen length in cm\nw;F",
           "MN\nw;F",
           "Name;Width\nUnit;cm\n1;5\n\nw;F",
           "Force unit: kN\nw [mm];F [N]",
           "w;F (50 kN cell)",
           "w (LVDT, mm);F (left, N)",
           "w [mm] (0.001 mm);F 1000 N",
           "w_x100;F (10-2)",
           "CM;Load E-1",
       }) {
    EXPECT_EQ(stated_curve(fmt::format("{}\n{}", top, four_rows)).centre, (Curve{{0, 0.5, 1, 1.5}, {0, 2.5, 3.5, 1}}))
        << top;
  }
  EXPECT_THAT(stated_curve(fmt::format("Specimen length in cm\nw;F\n{}", four_rows)).notices,
              Contains(HasSubstr("it is not clear for which column")));
  EXPECT_THAT(stated_curve(fmt::format("w;F (10 N)\n{}", four_rows)).notices,
              Contains(HasSubstr("were not taken for its unit")));
  EXPECT_THAT(stated_curve(fmt::format("Scale factor: 250\nw;F\n{}", four_rows)).notices,
              Contains(HasSubstr("states a factor. The values are taken to include it")));
}

TEST(StatedUnit, OneThatIsNotKnownIsNamedAndAScaleSettlesIt) {
  for (const std::string_view top : {"w;F [pood]", "w;F (mV/V)", "w;F (kN per cell)", "w;F / V", "w;F_kg", "mm;V",
                                     "w;F\nV;V", "Load unit: pood\nw;F", "w;F (x25 N)", "w;F (N)*1000",
                                     "w;F (thousands of N)", "w;载荷（百牛）", "w;Сила, кг"}) {
    const std::string content = fmt::format("{}\n{}", top, four_rows);
    EXPECT_THAT(refusal_of(content), HasSubstr("is not known; use one of")) << top;
    MeasurementOptions options = first_two;
    options.x_scale = 1;
    options.y_scale = 2;
    EXPECT_THAT(stated_curve(content, options).centre.y, ElementsAre(0, 5, 7, 2)) << top;
  }
}

TEST(StatedUnit, AGramForceIsConvertedOnceThoughAScaleDoesItToo) {
  const std::string content = "w (mm);F (gf)\n0;0\n1;1000\n";
  EXPECT_DOUBLE_EQ(stated_curve(content).centre.y[1], 9.80665);
  MeasurementOptions options = first_two;
  options.y_scale = -0.00981;
  EXPECT_DOUBLE_EQ(stated_curve(content, options).centre.y[1], -9.81);
}

TEST(StatedUnit, ItMayFollowEachValue) {
  EXPECT_EQ(cleaned("w;F\n0 mm;0 kN\n0,5 mm;2,5 kN\n1 mm;3 kN\n").text, "w [mm],F [N]\n0,0\n0.5,2500\n1,3000\n");
  EXPECT_EQ(cleaned("w,,F,unit\n0,um,0,kN\n500,um,2.5,kN\n").text, "w [mm],F [N]\n0,0\n0.5,2500\n");
}

TEST(StatedUnit, AFooterMayStateIt) {
  EXPECT_THAT(stated_curve(fmt::format("w;F\n{}# force in kN\n", four_rows)).centre.y,
              ElementsAre(0, 2500, 3500, 1000));
}

TEST(StatedUnit, LabViewHasItsOwnLineForThem) {
  const std::string content =
      "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\nChannels\t2\t\nSamples\t3\t3\t\n"
      "Y_Unit_Label\tum\tkN\t\nX_Dimension\tTime\tTime\t\nX0\t0.0E+0\t0.0E+0\t\nDelta_X\t0.1\t0.1\t\n"
      "***End_of_Header***\t\t\t\nX_Value\tGauge\tCell\tComment\n0\t0\t0\n0.1\t20\t1.5\n0.2\t40\t2\n0.3\t60\t1\n";
  EXPECT_THAT(cleaned(content).text, testing::StartsWith("X_Value,Gauge [mm],Cell [N]\n0,0,0\n0.1,0.02,1500\n"));
}

TEST(Header, NoSingleCellDecidesWhatARowIs) {
  const std::string rows = "0;0;0;0\n0,5;2,5;1;1\n";
  for (const auto& [top, headings] : std::initializer_list<std::pair<std::string_view, std::string_view>>{
           {"w;F;8101;8102\nmm;kN;mm;mm", "w [mm],F [N],8101 [mm],8102 [mm]"},
           {"Block;7\n8100;8099;8101;8102\nmm;kN;mm;mm", "8100 [mm],8099 [N],8101 [mm],8102 [mm]"},
           {"w [mm];F [kN];8101;8102", "w [mm],F [N],8101,8102"},
           {"w;F;a;8102\nmm;kN;1;mm", "w [mm],F [N],a [-],8102 [mm]"},
           {"w;F;a;b\nmm;kN;mm;segments of a cycle", "w [mm],F [N],a [mm],b [segments of a cycle]"},
           {"w;F;a\nmm;kN;mm;mm", "w [mm],F [N],a [mm],column 4 [mm]"},
       }) {
    EXPECT_EQ(cleaned(fmt::format("{}\n{}", top, rows)).text, fmt::format("{}\n0,0,0,0\n0.5,2500,1,1\n", headings));
  }
}

TEST(Header, LinesAboutEachChannelMayFollowTheUnits) {
  for (const std::string_view lines : {"dt =5 ms\tdt =5 ms\nfg = 2 Hz\tfg = 2 Hz\n",
                                       "T0 =1.2.2020\tT0 =1.2.2020\n17\t18\nAmplifier\nBessel\tButterworth\n",
                                       "Bridge\tBridge\nBessel\tBessel\n4\t4\n"}) {
    EXPECT_EQ(cleaned(fmt::format("CHANNELS: 2\n\nw\tF\nmm\tkN\n{}\n0\t0\t\n0,5\t2,5\t\n1\t3\t\n", lines)).text,
              "w [mm],F [N]\n0,0\n0.5,2500\n1,3000\n")
        << lines;
  }
}

TEST(Header, WordsGoToTheColumnThatTheyStandOver) {
  EXPECT_EQ(cleaned("\n"
                    "                   U:U1 PI: PLATE     RF:RF1 PI: PLATE\n"
                    "        X            -2 N: 7            -2 N: 301\n"
                    "\n"
                    "          0.                 0.                   0.\n"
                    "    500.E-03            25.E-03              1.5E+03\n")
                .text,
            "X,U:U1 PI: PLATE-2 N: 7,RF:RF1 PI: PLATE-2 N: 301\n0,0,0\n0.5,0.025,1500\n");
  EXPECT_EQ(cleaned("Step   Axial force   Travel\n                kN       mm\n   1           2.5      0.5\n").text,
            "Step,Axial force [N],Travel [mm]\n1,2500,0.5\n");
}

TEST(Marker, OverflowsAreLeftOutAndNamed) {
  for (const std::string_view marker :
       {"-1000000", "-1,000000E+06", "-9999", "-99,9", "999", "99999,9", "9,9E+37", "-32768"}) {
    const MeasuredCurve curve = stated_curve(fmt::format("w;F [kN]\n0;0\n1;2,5\n2;{0}\n3;{0}\n4;3\n5;1\n", marker));
    EXPECT_EQ(curve.centre, (Curve{{0, 1, 4, 5}, {0, 2500, 3000, 1000}})) << marker;
    EXPECT_THAT(curve.notices, Contains(HasSubstr("marks an overflow or an invalid value, in lines 4, 5")));
  }
  EXPECT_THAT(stated_curve("Missing value: -1\nw;F\n0;0\n1;-1\n2;3\n").centre.y, ElementsAre(0, 3));
  EXPECT_THAT(stated_curve("Missing values: 3\nw;F\n0;0\n1;-1\n2;3\n").centre.y, ElementsAre(0, -1, 3));
}

TEST(Marker, ACurveMayPassThroughSuchANumber) {
  EXPECT_THAT(rows_with_markers(std::vector{0.0, -4e5, -8e5, -1e6, -1.2e6, -9e5}, {}), IsEmpty());
  EXPECT_THAT(rows_with_markers(std::vector{1e1, 1e2, 1e3, 1e4, 1e5, 1e6}, {}), IsEmpty());
  EXPECT_THAT(rows_with_markers(std::vector{1e3, 2e3, 5e3, 1e6}, {}), IsEmpty());
}

RC_GTEST_PROP(Marker, AllThatAreStrewnIntoASmoothCurveAreFoundAndNoOtherRow, (Seed seed)) {
  Random random(seed);
  const double peak = std::pow(10, random.index(5)) * (random.index(2) == 0 ? 1 : -1);
  std::vector<double> values;
  std::vector<std::size_t> strewn;
  for (std::size_t row = 0; row < 200; ++row) {
    const bool is_marked = random.index(20) == 0;
    values.push_back(is_marked ? -1e6 : std::round(peak * std::sin(0.015 * row)));
    if (is_marked) {
      strewn.push_back(row);
    }
  }
  RC_ASSERT(rows_with_markers(values, {}) == strewn);
}

TEST(Blocks, AreJoinedAcrossTablesOfPeaksAsTheErrorAdvises) {
  for (const std::string_view peaks : {"F;w\nkN;mm\n0;0\n4;3\n", "t;w;F\ns;mm;kN\n0;0;0\n3;3;4\n"}) {
    const std::string content = fmt::format(
        "t;w;F\ns;mm;kN\n0;0;0\n1;1;2\n2;2;3\n3;3;4\n\nPeaks\n{}\nData\nt;w;F\ns;mm;kN\n4;4;3\n5;5;2\n6;6;1\n7;7;1\n",
        peaks);
    EXPECT_THAT(refusal_of(content), HasSubstr(R"(or join them with table = "all")"));
    EXPECT_EQ(cleaned(content, {.joins_tables = true}).text,
              "t [s],w [mm],F [N]\n0,0,0\n1,1,2000\n2,2,3000\n3,3,4000\n4,4,3000\n5,5,2000\n6,6,1000\n7,7,1000\n");
  }
}

TEST(Blocks, WithDifferentHeadersOnlyAChoiceIsAdvised) {
  const std::string content = "a;b\n0;0\n1;2\nc;d\n0;0\n1;4\n";
  MeasurementOptions options = first_two;
  options.dialect.joins_tables = true;
  EXPECT_THAT(refusal_of(content, options), HasSubstr("choose one with table = 1 (--table 1); only tables of"));
  EXPECT_EQ(cleaned(content, {.table = 1}).text, "a,b\n0,0\n1,2\n");
}

TEST(Number, TwoDecimalMarksAreNamedAsSuch) {
  MeasurementOptions options = first_two;
  for (const auto mark : {std::optional<char>(), std::optional(',')}) {
    options.dialect.decimal_mark = mark;
    EXPECT_THAT(refusal_of("w;F\n0,9998;1\n1,000,512;2\n", options), HasSubstr(":3: w: \"1,000,512\" has two marks"));
  }
}

TEST(Number, FortranDropsTheLetterOfALongExponent) {
  EXPECT_THAT(stated_curve("1 0.750000-120\n2 -0.125000+101\n").centre.y, ElementsAre(7.5e-121, -1.25e100));
  EXPECT_THAT(refusal_of("w F\n1 2\n2 1.5-100\n"), HasSubstr("is not a finite number"));
}

TEST(Number, ARowOfZerosThatClosesATableIsNoMeasurement) {
  EXPECT_EQ(cleaned("n,F,Mode\n1,2,load\n2,3,load\n3,1,hold\n0,0,0\n").text, "n,F\n1,2\n2,3\n3,1\n");
  EXPECT_EQ(cleaned("t [s],F\n1,2\n2,3\n3,1\n0,0\n").text, "t [s],F\n1,2\n2,3\n3,1\n");
  EXPECT_EQ(cleaned("w,F\n0,0\n2,3\n1,1\n0,0\n").text, "w,F\n0,0\n2,3\n1,1\n0,0\n");
}

RC_GTEST_PROP(StatedUnit, NoPreambleOrHeadingEndsInAnythingButATableOrAnError, (Seed seed)) {
  Random random(seed);
  const std::vector<std::string> scraps{"Units", ":",       ";",   " ",  "   ", "\n",   "\n", "#",  "kN",
                                        "in",    "x",       "10^", "-3", "(",   ")",    "[",  "（", "单位",
                                        "1",     "missing", "\"",  "“",  "/",   "load", "²"};
  for (int round = 0; round < 10; ++round) {
    std::string content;
    for (int left = random.index(25); left > 0; --left) {
      content += scraps[random.index(static_cast<int>(scraps.size()))];
    }
    content += round % 2 == 0 ? "\n1;2\n3;4\n" : "\n  1    2\n  3    4\n";
    try {
      RC_ASSERT(cleaned(content).text.ends_with('\n'));
    } catch (const InputError& error) {
      RC_ASSERT(error.where().file.ends_with("data.csv"));
    }
  }
}

}  // namespace
}  // namespace mesofit::labdata
