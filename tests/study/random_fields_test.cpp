#include <gmock/gmock.h>

#include "models/fe_model.hpp"
#include "studies.hpp"

namespace mesofit::study {
namespace {

using test::StudyFolder;
using testing::AllOf;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;

/// The mortar's field takes the lines 13 to 17.
test::Edits with_field(const test::Edits& changes = {}) {
  test::Edits edits{{"[materials.gravel]", R"([materials.mortar.random_field]
of = ["E", "ft", "Gf"]
cov = 0.15
correlation = 0.5
length = 8
[materials.gravel])"}};
  edits.insert(edits.end(), changes.begin(), changes.end());
  return edits;
}

std::map<std::string, models::MaterialField> fields_in(const Study& study) {
  return dynamic_cast<const models::FeModel&>(*study.experiments[0].model).setup(std::array{30000.0, 4.0}).fields;
}

TEST(RandomFieldTable, TakesListsMatricesAndExpressions) {
  const auto fields = fields_in(StudyFolder().read(
      with_field({{"cov = 0.15", R"(cov = ["ftm / 20", 0, 0.1])"},
                  {"correlation = 0.5", R"(correlation = [[1, 0.1, "share"], [0.1, 1, 0.2], ["share", 0.2, 1]])"},
                  {"length = 8", R"(length = "2 * ftm"
kernel = "exponential"
distribution = ["weibull", "normal", "gamma"])"}})));
  using stochastic::Distribution;
  const models::MaterialField& field = fields.at("matrix");
  EXPECT_THAT(field.varying, ElementsAre(0, 2));
  EXPECT_THAT(field.factors.marginals, ElementsAre(Distribution::with_moments(Distribution::Family::weibull, 1, 0.2),
                                                   Distribution::with_moments(Distribution::Family::gamma, 1, 0.1)));
  EXPECT_EQ(field.factors.correlation(1, 0), 0.5);
  EXPECT_EQ(field.factors.length, 8);
  EXPECT_EQ(field.factors.kernel, stochastic::Kernel::exponential);
  EXPECT_EQ(field.law.mean("ft"), 4);
}

TEST(RandomFieldTable, EachPhaseMayHaveOne) {
  const auto fields = fields_in(StudyFolder().read(
      with_field({{"E = 54000", "E = 54000\nrandom_field = { of = \"E\", cov = 0.1, length = 5 }"},
                  {"Gf = 0.02", "Gf = 0.02\nrandom_field = { of = \"ft\", cov = 0.1, length = 5 }"}})));
  EXPECT_EQ(fields.at("matrix").material, "mortar");
  EXPECT_EQ(fields.at("aggregate").material, "gravel");
  EXPECT_EQ(fields.at("interface").material, "itz");
}

TEST(RandomFieldTable, IsPartOfTheDefinition) {
  const auto definition = [](const test::Edits& edits) { return StudyFolder().read(edits).experiments[0].definition; };
  EXPECT_THAT(definition({}), testing::Not(HasSubstr("random_field")));
  EXPECT_NE(definition(with_field()), definition(with_field({{"length = 8", "length = 9"}})));
}

TEST(RandomFieldTable, MistakesAreRefusedAtTheirLine) {
  const std::vector<std::array<std::string, 4>> cases{
      {"\"Gf\"]", "\"radius\"]", ":14:", "\"radius\" cannot vary"},
      {"\"Gf\"]", "\"GF\"]", ":14:", "did you mean \"Gf\""},
      {"\"Gf\"]", "\"fc\"]", ":14:", "\"fc\" has no mean"},
      {"\"Gf\"]", "\"E\"]", ":14:", "named twice"},
      {"cov = 0.15", "cov = 15", ":15:", "from 0 to 1"},
      {"cov = 0.15", "cov = \"ftm - 2.4\"", ":15:", "from 0 to 1"},
      {"cov = 0.15", "cov = [0.1, 0.2]", ":15:", "2 values for 3 constants"},
      {"cov = 0.15", "cov = 0.1\ndistribution = \"log-uniform\"", ":16:", "log-uniform"},
      {"correlation = 0.5", "correlation = 1.1", ":16:", "from -1 to 1"},
      {"correlation = 0.5", "correlation = -0.9", ":16:", "eigenvalue -0.8"},
      {"correlation = 0.5", "correlation = [1, 0.5, 0.5]", ":16:", "no matrix of 3 by 3"},
      {"correlation = 0.5", "correlation = [[1, 0, 0], [0.5, 1, 0], [0, 0, 1]]", ":16:", "symmetric"},
      {"length = 8", "length = 0", ":17:", "above 0"},
      {"length = 8", "length = 0.001", ":17:", "more than 16777216 nodes"},
      {"length = 8", "lenght = 8", ":17:", "did you mean \"length\""},
      {"grading", "random_field = { of = \"E\" }\ngrading", ":32:", "give the field to its matrix"}};
  for (const auto& [before, after, line, cause] : cases) {
    EXPECT_THAT(StudyFolder().complaint(with_field({{before, after}})), AllOf(HasSubstr(line), HasSubstr(cause)));
  }
}

TEST(RandomFieldTable, WarnsOfShortLengthsAndChangedCorrelations) {
  const auto warnings = [](const test::Edits& changes) { return StudyFolder().read(with_field(changes)).warnings; };
  const auto is_only = [](const char* code, const char* text) {
    return ElementsAre(AllOf(Field(&Warning::code, code), Field(&Warning::message, HasSubstr(text))));
  };
  EXPECT_THAT(warnings({{"correlation = 0.5", "correlation = 1"}}), testing::IsEmpty());
  EXPECT_THAT(warnings({{"length = 8", "length = \"ftm - 1\""}}), is_only("random-field-not-resolved", ":17:"));
  EXPECT_THAT(warnings({{"correlation = 0.5", "correlation = -0.51"}}),
              is_only("random-field-correlation-changed", "barely indefinite"));
  // Lognormal variables with a cov of 1 correlate by no less than -0.5.
  EXPECT_THAT(warnings({{", \"Gf\"]", "]"}, {"cov = 0.15", "cov = 1"}, {"correlation = 0.5", "correlation = -0.8"}}),
              is_only("random-field-correlation-changed", "E and ft correlate by -0.500 in place of -0.8"));
}

}  // namespace
}  // namespace mesofit::study
