#include "stochastic/random_field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <numbers>

#include "stochastic/field_correlation.hpp"

namespace mesofit::stochastic {
namespace {

using enum Distribution::Family;
using Position = std::vector<double>;

/// All with the mean 1.
struct Property {
  Distribution::Family family;
  double cov;
};

FieldSettings field_of(Kernel kernel, double length, const std::vector<Property>& properties, double correlation) {
  FieldSettings settings{.kernel = kernel, .length = length};
  for (const auto& [family, cov] : properties) {
    settings.marginals.push_back(Distribution::with_moments(family, 1, cov));
  }
  settings.correlation.setConstant(properties.size(), properties.size(), correlation).diagonal().setOnes();
  return settings;
}

double closed_form(const FieldSettings& settings, double distance) {
  return std::exp(-std::pow(distance / settings.length, settings.kernel == Kernel::gaussian ? 2 : 1));
}

/// A mean over independent realisations, with its standard error.
class EnsembleMean {
 public:
  void add(double term) { in_realisation_.push_back(term); }

  void end_realisation() {
    means_.push_back(Eigen::Map<Eigen::ArrayXd>(in_realisation_.data(), in_realisation_.size()).mean());
    in_realisation_.clear();
  }

  /// To four standard errors plus the `bias` that the method is allowed.
  void expect(double expected, double bias, const std::string& what) const {
    const Eigen::Map<const Eigen::ArrayXd> means(means_.data(), means_.size());
    const double error = std::sqrt((means - means.mean()).square().mean() / (means.size() - 1));
    EXPECT_NEAR(means.mean(), expected, 4 * error + bias) << what;
  }

 private:
  std::vector<double> in_realisation_;
  std::vector<double> means_;
};

/// Each property's distance from its mean, in standard deviations.
std::vector<double> deviations(const RandomField& field, const std::vector<Property>& properties, const Position& at) {
  std::vector<double> values = field.at(at);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = (values[i] - 1) / properties[i].cov;
  }
  return values;
}

/// Along each axis and along the diagonal, short ones and ones from edge to edge.
std::vector<Position> lags_in(const Position& box, double length) {
  std::vector<Position> lags{box};
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    for (const double distance : {std::min(length, box[axis] / 2), box[axis]}) {
      lags.emplace_back(box.size())[axis] = distance;
    }
  }
  for (const double share : {0.5, 1.0}) {
    lags.emplace_back(box.size(), share * std::min(length, 0.5) / std::sqrt(box.size()));
  }
  return lags;
}

/// Means, covariances at one point, and variograms. A variogram is held to a share of its own size, which at long
/// lengths is far stricter than a bound on the correlation.
void expect_closed_forms(const FieldSettings& settings, const std::vector<Property>& properties, const Position& box,
                         int realisations, int points) {
  SCOPED_TRACE(fmt::format("kernel {}, length {}", static_cast<int>(settings.kernel), settings.length));
  const int count = static_cast<int>(properties.size());
  const std::vector<Position> lags = lags_in(box, settings.length);
  std::vector<EnsembleMean> means(count);
  std::vector<EnsembleMean> covariances(count * count);
  std::vector<EnsembleMean> variograms(lags.size() * count * count);

  RandomField field(settings, box, 0);
  Random random(1);
  for (int realisation = 1; realisation <= realisations; ++realisation) {
    field.redraw(realisation);
    for (std::size_t pair = 0; pair < points * lags.size(); ++pair) {
      const std::size_t lag = pair % lags.size();
      Position from;
      Position to;
      for (std::size_t axis = 0; axis < box.size(); ++axis) {
        from.push_back(random.uniform(0, box[axis] - lags[lag][axis]));
        to.push_back(from.back() + lags[lag][axis]);
      }
      const std::vector<double> a = deviations(field, properties, from);
      const std::vector<double> b = deviations(field, properties, to);
      for (int i = 0; i < count; ++i) {
        means[i].add(a[i]);
        for (int j = 0; j < count; ++j) {
          covariances[i * count + j].add(a[i] * a[j]);
          variograms[(lag * count + i) * count + j].add((a[i] - b[i]) * (a[j] - b[j]) / 2);
        }
      }
    }
    for (auto* group : {&means, &covariances, &variograms}) {
      std::ranges::for_each(*group, &EnsembleMean::end_realisation);
    }
  }

  for (int i = 0; i < count; ++i) {
    means[i].expect(0, 0.001, "mean");
    for (int j = 0; j <= i; ++j) {
      covariances[i * count + j].expect(settings.correlation(i, j), 0.002, fmt::format("covariance {} {}", i, j));
      for (std::size_t lag = 0; lag < lags.size(); ++lag) {
        const double distance = Eigen::Map<const Eigen::VectorXd>(lags[lag].data(), box.size()).norm();
        const double expected = settings.correlation(i, j) * (1 - closed_form(settings, distance));
        variograms[(lag * count + i) * count + j].expect(
            expected, 0.02 * std::abs(expected), fmt::format("variogram {} {} at {}", i, j, fmt::join(lags[lag], " ")));
      }
    }
  }
}

const std::vector<Property> unlike_properties{{lognormal, 0.3}, {weibull, 0.2}};
const Position rectangle{1, 0.6};
const Position cuboid{1, 0.6, 0.8};

TEST(RandomField, HasTheMomentsOfItsClosedFormsInThePlane) {
  for (const double length : {0.02, 0.5, 20.0}) {
    const bool is_short = length < 0.1;
    expect_closed_forms(field_of(Kernel::gaussian, length, unlike_properties, 0.6), unlike_properties, rectangle,
                        is_short ? 50 : 3000, is_short ? 200 : 2);
    expect_closed_forms(field_of(Kernel::exponential, length, unlike_properties, 0.6), unlike_properties, rectangle,
                        is_short ? 50 : 300, is_short ? 200 : 20);
  }
}

TEST(RandomField, HasTheMomentsOfItsClosedFormsInSpace) {
  const std::vector<Property> one{{lognormal, 0.2}};
  expect_closed_forms(field_of(Kernel::gaussian, 0.3, unlike_properties, -0.5), unlike_properties, cuboid, 150, 20);
  expect_closed_forms(field_of(Kernel::gaussian, 20, one, 0), one, cuboid, 500, 1);
  expect_closed_forms(field_of(Kernel::exponential, 20, one, 0), one, cuboid, 60, 50);
}

TEST(RandomFieldValidation, HasTheMomentsOfItsClosedFormsAtAllLengths) {
  const std::vector<Property> three{{lognormal, 0.3}, {weibull, 0.2}, {gamma, 0.1}};
  for (const Kernel kernel : {Kernel::gaussian, Kernel::exponential}) {
    for (const double length : {0.02, 0.1, 0.5, 2.0, 20.0}) {
      const FieldSettings settings = field_of(kernel, length, three, 0.6);
      const bool is_short = length < 0.2;
      expect_closed_forms(settings, three, rectangle, is_short ? 200 : 3000, is_short ? 300 : 10);
      expect_closed_forms(settings, three, cuboid, is_short ? 80 : 200, is_short ? 250 : 30);
    }
  }
}

// Scores with the kernel itself as their correlation would give values with (2^rho - 1) = 0.29 in place of 0.37.
TEST(RandomField, CorrectsTheCorrelationOfSkewedValuesAtEachLag) {
  RandomField field(field_of(Kernel::exponential, 0.1, {{lognormal, 1}}, 0), rectangle, 0);
  Random random(2);
  EnsembleMean of_logarithms;
  for (Seed seed = 1; seed <= 100; ++seed) {
    field.redraw(seed);
    for (int pair = 0; pair < 500; ++pair) {
      const std::array from{random.uniform(0, 0.9), random.uniform(0, 0.5)};
      const double ratio = field.at(from)[0] / field.at(std::array{from[0] + 0.06, from[1] + 0.08})[0];
      of_logarithms.add(1 - std::pow(std::log(ratio), 2) / (2 * std::numbers::ln2));
    }
    of_logarithms.end_realisation();
  }
  of_logarithms.expect(std::log2(1 + std::exp(-1)), 0.002, "correlation of the scores");
}

// On a grid this coarse, interpolation alone would lose over a tenth of the variance in the middle of a cell.
TEST(RandomField, ARoughFieldKeepsItsVarianceBetweenTheNodes) {
  const Position box{1, 1, 1};
  const RandomField field(field_of(Kernel::exponential, 0.02, {{normal, 0.1}}, 0), box, 3);
  const double spacing = field.grid().spacing;
  ASSERT_GT(spacing, 0.02 / 3);
  Random random(4);
  double variance = 0;
  constexpr int points = 100'000;
  for (int point = 0; point < points; ++point) {
    Position middle(3);
    std::ranges::generate(middle, [&] { return spacing * (random.index(static_cast<int>(1 / spacing)) + 0.5); });
    variance += std::pow((field.at(middle)[0] - 1) / 0.1, 2) / points;
  }
  EXPECT_NEAR(variance, 1, 0.025);
}

TEST(RandomField, EachPropertyHasItsMarginal) {
  const FieldSettings settings = field_of(
      Kernel::gaussian, 0.03, {{normal, 0.1}, {lognormal, 0.5}, {weibull, 0.3}, {gamma, 0.4}, {uniform, 0.2}}, 0.3);
  constexpr std::array shares{0.01, 0.05, 0.5, 0.9};
  std::vector<EnsembleMean> below(5 * shares.size());
  RandomField field(settings, rectangle, 0);
  Random random(5);
  for (Seed seed = 1; seed <= 60; ++seed) {
    field.redraw(seed);
    for (int point = 0; point < 1000; ++point) {
      const std::vector<double> values = field.at(std::array{random.uniform(), random.uniform(0, 0.6)});
      for (std::size_t i = 0; i < below.size(); ++i) {
        below[i].add(settings.marginals[i % 5].cdf(values[i % 5]) < shares[i / 5] ? 1 : 0);
      }
    }
    std::ranges::for_each(below, &EnsembleMean::end_realisation);
  }
  for (std::size_t i = 0; i < below.size(); ++i) {
    below[i].expect(shares[i / 5], 0, settings.marginals[i % 5].description());
  }
}

TEST(RandomField, ACorrelationOfOneMakesPropertiesRiseTogether) {
  for (const Kernel kernel : {Kernel::gaussian, Kernel::exponential}) {
    const FieldSettings settings = field_of(kernel, 0.2, {{lognormal, 0.2}, {lognormal, 0.2}, {weibull, 0.1}}, 1);
    const RandomField field(settings, rectangle, 6);
    for (int point = 0; point < 50; ++point) {
      const std::vector<double> values = field.at(std::array{0.0193 * point, 0.0111 * point});
      EXPECT_NEAR(values[1], values[0], 1e-9);
      EXPECT_NEAR(settings.marginals[2].cdf(values[2]), settings.marginals[0].cdf(values[0]), 1e-3);
    }
  }
}

TEST(RandomField, IsAFunctionOfSeedAndPosition) {
  const FieldSettings settings = field_of(Kernel::exponential, 0.3, unlike_properties, 0.5);
  const std::array point{0.31, 0.47};
  const std::vector<double> first = RandomField(settings, rectangle, 7).at(point);
  RandomField field(settings, rectangle, 8);
  EXPECT_NE(field.at(point), first);
  field.redraw(7);
  EXPECT_NEAR(field.at(std::array{0.31 + 1e-13, 0.47})[0], first[0], 1e-9);
  EXPECT_EQ(field.at(point), first);
}

TEST(RandomField, ItsRowsHoldItsValuesAtTheNodes) {
  const RandomField field(field_of(Kernel::gaussian, 0.3, unlike_properties, 0.5), rectangle, 9);
  std::vector<double> row(field.grid().shape[1]);
  field.along_row(1, 3, row);
  EXPECT_NEAR(row[5], field.at(std::array{3 * field.grid().spacing, 5 * field.grid().spacing})[1], 1e-9);
}

TEST(RandomField, OneSeedGivesSimilarFieldsForSimilarLengths) {
  double difference = 0;
  for (Seed seed = 0; seed < 50; ++seed) {
    const auto value = [&](double length) {
      return RandomField(field_of(Kernel::gaussian, length, {{normal, 1}}, 0), rectangle, seed)
          .at(std::array{0.5, 0.3});
    };
    difference += std::pow(value(0.5)[0] - value(0.55)[0], 2) / 50;
  }
  // Independent fields would give 2.
  EXPECT_LT(difference, 0.2);
}

TEST(FieldGrid, StaysSmallAtLongLengthsAndIsRefusedAtTinyOnes) {
  for (const Kernel kernel : {Kernel::gaussian, Kernel::exponential}) {
    for (const double length : {20.0, 1e308}) {
      EXPECT_THAT(field_grid(kernel, length, rectangle)->shape, testing::Each(testing::Le(256)));
      EXPECT_GT(RandomField(field_of(kernel, length, unlike_properties, 0.5), rectangle, 1).at(rectangle)[1], 0);
    }
    EXPECT_FALSE(field_grid(kernel, 1e-4, rectangle));
    EXPECT_FALSE(field_grid(kernel, 1e-320, rectangle));
  }
}

// Three normal variables with one correlation c have the eigenvalue 1 + 2 c.
TEST(PointCorrelation, RepairsABarelyIndefiniteMatrixAndRefusesAnImpossibleOne) {
  const std::vector<Property> three(3, {normal, 0.1});
  const FieldSettings barely = field_of(Kernel::gaussian, 1, three, -0.51);
  const PointCorrelation repaired = point_correlation(barely.marginals, barely.correlation);
  EXPECT_TRUE(repaired.is_repaired());
  EXPECT_NEAR(repaired.eigenvalue, -0.02, 1e-6);
  EXPECT_NEAR(repaired.of_values(0, 1), -0.5, 1e-4);
  const std::vector<double> values = RandomField(barely, rectangle, 1).at(rectangle);
  EXPECT_NEAR(values[0] + values[1] + values[2], 3, 0.002);

  EXPECT_THAT([&] { RandomField(field_of(Kernel::gaussian, 1, three, -0.9), rectangle, 1); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("eigenvalue -0.8")));
}

}  // namespace
}  // namespace mesofit::stochastic
