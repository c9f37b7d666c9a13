#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

/// What a Monte Carlo sample says about its population.
namespace mesofit::stochastic {

/// An estimate with its two-sided 90 % confidence limits.
struct Estimated {
  double value = 0;
  std::array<double, 2> limits{};
};

/// The limits are those of independent draws. A Latin hypercube or Sobol points do no worse.
struct SampleSummary {
  int count = 0;
  /// With Student's limits.
  Estimated mean;
  /// With Bonett's limits (2006), which allow for tails that are not normal.
  Estimated std;
  /// The 5 % quantile.
  Estimated characteristic;
  /// `order statistics` from 59 values on, whose smallest lies below that quantile 19 times in 20. For fewer, `normal`
  /// or `lognormal`: the likelier of the two fits, with the limits of the noncentral t distribution.
  std::string_view characteristic_from;
  double min = 0;
  double median = 0;
  double max = 0;
};

/// Needs two values at least.
[[nodiscard]] SampleSummary summarise_sample(std::vector<double> values);

/// How many values would bring the limits of the mean and of the characteristic value within `tolerance` of them.
[[nodiscard]] double count_needed(const SampleSummary& summary, double tolerance);

/// Interpolated so that it is as often too high as too low (Hyndman and Fan 1996, definition 8).
[[nodiscard]] double quantile_of_sorted(std::span<const double> sorted, double probability);

}  // namespace mesofit::stochastic
