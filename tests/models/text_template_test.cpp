#include "models/text_template.hpp"

#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <tuple>

#include "core/random.hpp"

namespace mesofit::models {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

TextTemplate deck_of(const std::string& text) {
  return {text, {"k"}, {"deck.inp", 1}};
}

std::string filled_with(double k, const std::string& text) {
  return deck_of(text).filled_in(std::array{k}, "/data");
}

// The expected texts are those of Python's format().
TEST(SerialTextTemplate, FormatsAndExpressionsAreFilledIn) {
  EXPECT_EQ(filled_with(12345.678, "|{{k:10.2f}}|{{ k : <11.3E }}|{{-k:+.3g}}|"), "|  12345.68|1.235E+04  |-1.23e+04|");
  EXPECT_EQ(filled_with(6.5, "{{2*k}} {{k > 6 ? k : 0}} {{k > 7 ? k : 1:04d}} {{k:3d}}"), "13 6.5 0001   7");
  EXPECT_EQ(filled_with(2, "{{{k}}} {{study_dir}}/a"), "{2} /data/a");
}

TEST(SerialTextTemplate, AWidthAloneGivesTheMostDigitsThatFitAndAlwaysAPoint) {
  EXPECT_EQ(filled_with(30000, "{{k:8}}"), "  30000.");
  EXPECT_EQ(filled_with(2.0 / 3, "{{k:8}}"), "0.666667");
  EXPECT_EQ(filled_with(-1.23456e-5, "{{k:8}}"), "-1.23e-5");
  EXPECT_EQ(filled_with(2.1e11, "{{k:<8}}"), "2.1e11  ");
}

TEST(SerialTextTemplate, ANumberOfAnySizeFitsTwentyCharactersAndKeepsThirteenDigits) {
  Random random(3);
  for (int exponent = -300; exponent <= 300; ++exponent) {
    const double value = random.normal() * std::pow(10.0, exponent);
    const std::string text = filled_with(value, "{{k}}");
    ASSERT_LE(text.size(), 20) << text;
    ASSERT_NEAR(std::stod(text) / value, 1, 1e-12) << text;
  }
  EXPECT_EQ(filled_with(0.1 + 0.2, "{{k}}"), "0.30000000000000004");
}

TEST(SerialTextTemplate, ANumberThatWouldShiftTheColumnsIsRefused) {
  EXPECT_THAT([] { filled_with(12345.6, "\n{{k:8.3f}}"); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("deck.inp:2"), HasSubstr("shift the columns"))));
  EXPECT_THROW(filled_with(-1e-100, "{{k:6}}"), InputError);
  EXPECT_THROW(filled_with(-1, "{{sqrt(k)}}"), InputError);
}

TEST(SerialTextTemplate, OtherBracesAreRefusedIfTheyNameAVariableAndElsePassedOn) {
  for (const char* text : {"{{k|round(2)}}", "{{k:F10.3}}", "{{k:%.3f}}", "{{k:}}", "{{k * e0}}", "{{k, 1}}", "{{kk}}",
                           "{{k}, 0.3", "{{study_dir/mesh}}", "{{k:<08.2f}}"}) {
    EXPECT_THROW(std::ignore = deck_of(text), InputError) << text;
  }
  for (const char* text : {"{{print $1}}", "{{0}}", "{{k}, {1}}", "{{1, 2}, {3, 4}}", "{{}}", "{{"}) {
    EXPECT_EQ(filled_with(1, text), text);
    EXPECT_EQ(deck_of(text).other_braces().size(), 1) << text;
  }
}

}  // namespace
}  // namespace mesofit::models
