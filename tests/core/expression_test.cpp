#include "core/expression.hpp"

#include <gmock/gmock.h>

#include <array>
#include <cmath>

namespace mesofit {
namespace {

using testing::HasSubstr;

Expression of_two(const std::string& text) {
  return {text, std::vector<std::string>{"Em", "Gm"}, {"beam.toml", 14, "materials.mortar.Gf"}};
}

std::string complaint_about(const std::string& text) {
  try {
    of_two(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Expression, FollowsTheRulesOfArithmetic) {
  const std::array values{3.0, 4.0};
  EXPECT_EQ(of_two("1 + 2 * Em ^ 2")(values), 19);
  EXPECT_EQ(of_two("-Em ^ 2")(values), -9);
  EXPECT_EQ(of_two("Em <= Gm && Em != 2 ? sqrt(Gm) : 0")(values), 2);
  EXPECT_DOUBLE_EQ(of_two("log(exp(Em)) + pow(2, Gm) + cos(pi)")(values), 18);
}

TEST(Expression, KnowsWhichVariablesOccur) {
  EXPECT_THAT(of_two("2 * Gm").used(), testing::ElementsAre(1));
}

TEST(Expression, NamesAnUnknownVariableAndTheNearest) {
  EXPECT_EQ(complaint_about("0.3 * Gm2"),
            R"(beam.toml:14: materials.mortar.Gf: "Gm2" is not a parameter; did you mean "Gm"?)");
}

TEST(Expression, RefusesWhatWouldBeMisread) {
  EXPECT_THAT(complaint_about("0,3 * Gm"), HasSubstr("decimals with a point"));
  EXPECT_THAT(complaint_about("Em = 3 ? 1 : 2"), HasSubstr("=="));
  for (const char* text : {"", "2 *", "(Em", "2 Em", "Em ** 2"}) {
    EXPECT_THAT(complaint_about(text), HasSubstr("beam.toml:14")) << text;
  }
}

TEST(Expression, NamesOfFunctionsAreTaken) {
  EXPECT_TRUE(Expression::is_free_name("f_t2"));
  for (const char* name : {"", "2f", "f-t", "exp", "pi", "ä"}) {
    EXPECT_FALSE(Expression::is_free_name(name)) << name;
  }
}

}  // namespace
}  // namespace mesofit
