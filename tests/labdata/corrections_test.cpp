#include "labdata/corrections.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "core/random.hpp"
#include "labdata/excursions.hpp"

namespace mesofit::labdata {
namespace {

/// Straight up to (0.2, 100), and then falling.
double true_load(double x) {
  return x < 0.2 ? 500 * x : 100 * std::exp(3 * (0.2 - x));
}

Curve true_curve(int rows) {
  Curve curve;
  for (int row = 0; row <= rows; ++row) {
    curve.x.push_back(static_cast<double>(row) / rows);
    curve.y.push_back(true_load(curve.x.back()));
  }
  return curve;
}

MeasuredCurve corrected(const Curve& curve, const Corrections& corrections) {
  MeasuredCurve measured{.centre = curve};
  correct(measured, corrections, {});
  return measured;
}

constexpr Corrections::Axis positive{.is_positive = true};

TEST(Corrections, ACleanCurveStaysAsItIsAndGetsNoNotice) {
  const MeasuredCurve curve = corrected(true_curve(50), {positive, positive, true});
  EXPECT_EQ(curve.centre, true_curve(50));
  EXPECT_FALSE(curve.raw);
  EXPECT_TRUE(curve.notices.empty());
}

TEST(Corrections, SignOffsetComplianceAndToeComeOutTogether) {
  Curve recorded = true_curve(500);
  for (std::size_t row = 0; row < recorded.x.size(); ++row) {
    const double seating = 0.1 * std::sqrt(std::min(recorded.x[row] / 0.04, 1.0));
    recorded.x[row] = 40 - (recorded.x[row] + 0.001 * recorded.y[row] + seating);
    recorded.y[row] = 7 - recorded.y[row];
  }
  const MeasuredCurve curve = corrected(recorded, {.x = {.starts_at_zero = true, .is_positive = true},
                                                   .y = {.offset = 7, .is_positive = true},
                                                   .compliance = 0.001,
                                                   .removes_toe = true});
  EXPECT_EQ(curve.raw, recorded);
  EXPECT_EQ(curve.corrections.size(), 6);
  for (std::size_t row = 0; row < curve.centre.x.size(); ++row) {
    ASSERT_NEAR(curve.centre.y[row], true_load(curve.centre.x[row]), 1e-6);
  }
}

TEST(Corrections, AToeThatIsLeftInGetsAHint) {
  Curve recorded = true_curve(50);
  std::ranges::for_each(recorded.x, [](double& x) { x += 0.1; });
  EXPECT_THAT(corrected(recorded, {positive, positive}).notices,
              testing::ElementsAre(testing::HasSubstr("toe = true")));
}

TEST(Corrections, AComplianceBeyondThatOfTheWholeRiseIsRefused) {
  EXPECT_THROW(corrected(true_curve(50), {.compliance = 0.003}), InputError);
}

TEST(Corrections, ACycleThatEndsInCompressionKeepsItsSigns) {
  const Curve cycle{{0, 1, 0, -2, -4}, {0, 3, 0, -15, -30}};
  EXPECT_EQ(corrected(cycle, {positive, positive}).centre, cycle);
}

TEST(Corrections, TheMachinesWayHomeIsLeftOut) {
  EXPECT_THAT(corrected({{0, 1, 2, 0, -5}, {0, 3, 1, 0, 0}}, {.stays_beyond_start = true}).centre.x,
              testing::ElementsAre(0, 1, 2));
}

// The envelope of a jittering x runs ahead of it by some three standard deviations, which is 3 here.
RC_GTEST_PROP(Corrections, SmoothingTakesTheBiasOutOfJitter, (Seed seed)) {
  Random random(seed);
  Curve recorded = true_curve(5000);
  std::ranges::for_each(recorded.x, [&](double& x) { x += 0.002 * random.normal(); });
  const Curve curve = corrected(recorded, {}).centre;
  RC_ASSERT(std::ranges::is_sorted(curve.x));
  RC_ASSERT(curve.y == recorded.y);
  const std::vector<double> at{0.03, 0.06, 0.09, 0.12, 0.15, 0.18};
  const std::vector<double> values = values_at(curve, at).value();
  double bias = 0;
  for (std::size_t i = 0; i < at.size(); ++i) {
    bias += (values[i] - true_load(at[i])) / 6;
  }
  RC_ASSERT(std::abs(bias) < 0.5);
}

TEST(Excursions, LoopsSnapBacksAndTheLastUnloadingAreToldApart) {
  using enum Excursion::Kind;
  std::vector<Excursion::Kind> kinds;
  for (const Excursion& excursion :
       find_excursions({{0, 2, 3, 1, 3.1, 4, 3, 5, 4.999, 6, 2}, {0, 10, 9, 1, 8, 7, 3, 2, 2, 1, 0}})) {
    kinds.push_back(excursion.kind);
  }
  EXPECT_THAT(kinds, testing::ElementsAre(loop, snap_back, jitter, return_stroke));
}

TEST(Corrections, AnUntaredLoadAndADropoutAreNamed) {
  const Corrections of_a_test{.x = {.is_positive = true}, .y = {.is_positive = true}};
  EXPECT_THAT(corrected(true_curve(100), of_a_test).notices, testing::IsEmpty());
  Curve curve = true_curve(100);
  std::ranges::for_each(curve.y, [](double& y) { y += 12; });
  EXPECT_THAT(corrected(curve, of_a_test).notices, testing::Contains(testing::HasSubstr("not tared")));
  curve.y[60] = -999;
  EXPECT_THAT(corrected(curve, of_a_test).notices, testing::ElementsAre(testing::HasSubstr("y = -999 at x = 0.6")));
}

}  // namespace
}  // namespace mesofit::labdata
