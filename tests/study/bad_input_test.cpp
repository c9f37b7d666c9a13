#include <gmock/gmock.h>

#include "studies.hpp"

namespace mesofit::study {
namespace {

using testing::HasSubstr;

struct Mistake {
  const char* name;
  const char* before;
  const char* after;
  const char* place;
  const char* words;
};

std::ostream& operator<<(std::ostream& out, const Mistake& mistake) {
  return out << mistake.after;
}

const std::vector<Mistake> mistakes{
    {"MisspeltKey", "radius", "radios", "s.toml:12: materials.mortar.radios", R"(did you mean "radius"?)"},
    {"MisspeltInlineKey", "thickness", "thicknes", "s.toml:31:", R"(did you mean "thickness"?)"},
    {"MisspeltTable", "[parameters]", "[parameter]", "s.toml:1:", R"(did you mean "parameters"?)"},
    {"MisspeltSelector", "model =", "modell =", "s.toml:29:", R"(correct "modell")"},
    {"MisspeltLaw", "\"cohesive\"", "\"cohesiv\"", "s.toml:18:", R"(did you mean "cohesive"?)"},
    {"MisspeltMaterial", "= \"gravel\"", "= \"gravle\"", "s.toml:25:", R"(did you mean "gravel"?)"},
    {"MisspeltChannel", "y = \"stress\"", "y = \"stres\"", "s.toml:37:", R"(did you mean "stress"?)"},
    {"MisspeltParameter", "E = \"Em\"", "E = \"Emm\"", "s.toml:8:", R"(did you mean "Em"?)"},
    {"MissingConstant", "Gf = 0.1", "", "s.toml:5:", "add the key Gf"},
    {"MinAboveMax", "max = 4,", "max = 1,", "s.toml:3:", "swap them"},
    {"LogOfZero", "min = 20000", "scale = \"log\", min = 0", "s.toml:2:", "above 0"},
    {"ValueOutsideRange", "value = 2.5", "value = 5", "s.toml:3:", "from 2 to 4"},
    {"NotANumber", "share = 0.5", "share = nan", "s.toml:4:", "not a finite number"},
    {"DecimalComma", "Gf = 0.1", "Gf = 0,1", "s.toml:11:", "decimals with a point"},
    {"FunctionAsName", "share = 0.5", "exp = 0.5", "s.toml:4:", "names of functions"},
    {"ConstantOutOfRange", "nu = 0.2", "nu = 0.5", "s.toml:9:", "between -1 and 0.5"},
    {"OutOfRangeInACorner", "Gf = 0.1", "Gf = \"Em / 1e4 - ftm + 1.9\"", "s.toml:11:", "at Em = 20000, ftm = 4;"},
    {"OutOfRangeInside", "Gf = 0.1", "Gf = \"abs(ftm - 3.5) - 0.1\"", "s.toml:11:", "at ftm = 3.5;"},
    {"NoValueInACorner", "Gf = 0.1", "Gf = \"1 / (ftm - 2)\"", "s.toml:11:", "no finite value at ftm = 2;"},
    {"SolidAsInterface", "interface = \"itz\"", "interface = \"gravel\"", "s.toml:26:", "name a cohesive one"},
    {"MesoscaleInItself", "matrix = \"mortar\"", "matrix = \"concrete\"", "s.toml:24:", "name an elastic"},
    {"ImpossibleFraction", "0.05 }", "0.7 }", "s.toml:27:", "cannot be packed"},
    {"FilmTooThickInACorner", "0.05 }]", "0.2 }]\nfilm = \"ftm > 3.9 ? 0.6 : 0.05\"", "s.toml:27:", "cannot be packed"},
    {"FilmTooThin", "0.05 }]", "0.05 }]\nfilm = 0.0005", "s.toml:28: materials.concrete.film", "from 0.001 to 1"},
    {"FilmTooThick", "0.05 }]", "0.05 }]\nfilm = 5", "s.toml:28: materials.concrete.film", "from 0.001 to 1"},
    {"FractionInPercent", "0.05 }", "30 }", "s.toml:27:", "0.3 for 30 %"},
    {"AggregateTooLarge", "max = 6", "max = 32", "s.toml:27:", "do not fit"},
    {"SizeInMetres", "size = 2", "size = 0.002", "s.toml:33:", "lengths are in mm"},
    {"ForceControl", "channel = \"displacement\"", "channel = \"force\"",
     "s.toml:34:", R"("displacement" or "strain")"},
    {"NegativeLoading", "to = 0.1", "to = -0.1", "s.toml:34:", "direction of loading"},
    {"AtBeyondLoading", "points = 10", "at = [0.05, 0.11]", "s.toml:39:", "beyond the loading"},
    {"RangeBeyondLoading", "points = 10", "range = [0, 0.11]", "s.toml:39:", "beyond the loading"},
    {"RangeBackwards", "points = 10", "range = [0.1, 0]", "s.toml:39:", "the smaller first"},
    {"TooManyPoints", "points = 10", "points = 1e9", "s.toml:39:", "from 1 to 2000"},
    {"CountBeyondAnyInteger", "points = 10", "points = 1e30", "s.toml:39:", "1e+30 is out of range"},
    {"NoiseWithoutPercent", "\"2%\"", "\"2\"", "s.toml:40:", R"(such as "2%")"},
    {"MissingFile", "data.csv", "date.csv", "s.toml:38:", "relative to the study file"},
    {"MissingColumn", "points = 10", "columns = { y = \"load\" }", "data.csv:1", "load"},
    {"HalfABand", "points = 10", "columns = { x = 1, low = 2 }", "s.toml:39:", "{ x, low, high }"},
    {"DataInMicrometres", "points = 10", "scale = { x = 1000 }", "s.toml:38:", "check the data's unit"},
    {"DataOfTheOtherSign", "points = 10", "scale = { x = -1 }", "s.toml:38:", "the sign"},
    {"UnusedMaterial", "[materials.itz]", "[materials.spare]\nlaw = \"elastic\"\nEE = 1\n[materials.itz]",
     "s.toml:19:", "unknown key"},
};

class BadStudy : public testing::TestWithParam<Mistake> {};

TEST_P(BadStudy, IsRefusedWithPlaceAndRemedy) {
  const std::string message = test::StudyFolder().complaint({{GetParam().before, GetParam().after}});
  EXPECT_THAT(message, HasSubstr(GetParam().place));
  EXPECT_THAT(message, HasSubstr(GetParam().words));
}

INSTANTIATE_TEST_SUITE_P(Each, BadStudy, testing::ValuesIn(mistakes), [](const auto& each) { return each.param.name; });

TEST(BadCircles, AreNamedByTheirLine) {
  const test::StudyFolder folder;
  folder.write("c.csv", "x,y,radius\n5,5,2\n12,12,3\n8,5,2\n");
  EXPECT_THAT(folder.complaint({{"grading =", "aggregates = \"c.csv\" #"}}), HasSubstr("c.csv:4:"));
}

// Whatever is typed, the answer is a study or an InputError.
TEST(MangledStudies, NeverEndInAnotherError) {
  const test::StudyFolder folder;
  const std::string text = test::valid_study;
  const std::vector<std::string> values{"0",  "-1",   "1e308",  "inf",    "true",       "[]",         "[[1]]",
                                        "{}", "\"\"", "\"Em\"", "1e-300", "[1, \"a\"]", "2020-01-01", "{ a = 1 }"};
  Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const std::size_t sign = text.find("= ", random.index(static_cast<int>(text.rfind("= "))));
    const std::size_t end = text.find_first_of(text[sign + 2] == '{' || text[sign + 2] == '[' ? "\n" : ",}\n", sign);
    const std::string start = text.substr(0, sign + 2);
    const test::Edits edit{{text.substr(0, end), start + values[random.index(static_cast<int>(values.size()))]}};
    std::string message;
    ASSERT_NO_THROW(message = folder.complaint(edit)) << edit[0].second;
    refused += message.empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 300);
}

}  // namespace
}  // namespace mesofit::study
