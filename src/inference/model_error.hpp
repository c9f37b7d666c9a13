#pragma once

#include <Eigen/Core>

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "inference/readings.hpp"

/// What is believed of a model's error before any data are seen. It is the same for all studies, and doc/error-model.md
/// says where the figures come from.
namespace mesofit::inference {

/// The size of the model's error along a curve, over the peak. None if it is unknown, and 0 for an exact model.
using ModelError = std::optional<double>;

/// One way in which the data may differ from the model.
struct ErrorCase {
  /// The standard deviation of a smooth error over the curve's peak, and its correlation length over the curve's
  /// length.
  double along_curve = 0;
  double length = 0;
  /// How many times larger the noise is than stated.
  double noise_factor = 1;
  /// The standard deviation that each test's own parameters cause in its peak, over that peak.
  double between_tests = 0;
  double probability = 0;
};

/// A size that an error may have.
struct PossibleSize {
  double size = 0;
  double probability = 0;
};

[[nodiscard]] std::vector<PossibleSize> prior_along_curves(ModelError error);
[[nodiscard]] std::vector<PossibleSize> prior_between_tests(ModelError error);
/// They rise from one.
[[nodiscard]] std::vector<PossibleSize> prior_of_noise_factors();

/// All cases with these factors on the noise. The three priors are independent. A single test does not differ from
/// others.
[[nodiscard]] std::vector<ErrorCase> prior_cases(ModelError error, bool has_several_tests,
                                                 const std::vector<PossibleSize>& noise_factors = {{1, 1}});

/// The covariance of a smooth error of the size one: within each curve, the square of its peak times Matern's function
/// with nu = 5/2,
///
///     (1 + r + r^2 / 3) exp(-r),      r = sqrt(5) distance along the curve / length.
[[nodiscard]] Eigen::MatrixXd smooth_covariance(std::span<const Reading> readings, double length);

/// The correlation lengths that such an error may have.
inline constexpr std::array error_lengths{0.1, 0.18, 0.3};

/// If all parameters of a cohesive law deviate independently by 1 %, a beam's peak moves by this many per cent. Where
/// the peaks are less sensitive, or there are none, the parameters deviate as they would in such a beam.
inline constexpr double least_sensitivity_of_peaks = 0.6;

/// A curve may begin unlike any model's, as when a gauge sticks or a specimen beds in. Such a *false start* has this
/// prior probability, and this size at the first point, over the peak.
inline constexpr PossibleSize false_start{0.3, 0.05};

}  // namespace mesofit::inference
