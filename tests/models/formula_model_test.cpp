#include "models/formula_model.hpp"

#include <gmock/gmock.h>

namespace mesofit::models {
namespace {

FormulaModel formula(const std::string& text) {
  const std::vector<std::string> variables{"a", "c", "x"};
  return {"x", {{"y", Expression(text, variables, {})}}, {10}};
}

TEST(SerialFormulaModel, IsEvaluatedAtTheAbscissaeWithParametersAndConstants) {
  const Response response = formula("a * x + c").evaluate(std::array{2.0}, {.abscissae = {1, 3}});
  EXPECT_EQ(response.channels.curve("x", "y"), (Curve{{1, 3}, {12, 16}}));
}

TEST(SerialFormulaModel, FailsWhereItHasNoValue) {
  EXPECT_THAT(formula("sqrt(a - x)").evaluate(std::array{2.0}, {.abscissae = {1, 3}}).failure,
              testing::HasSubstr("x = 3"));
}

}  // namespace
}  // namespace mesofit::models
