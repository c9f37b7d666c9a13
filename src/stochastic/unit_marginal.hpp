#pragma once

#include <array>

namespace mesofit::stochastic {

/// The least committed distribution on the unit interval with a given mean and standard deviation: the density of
/// largest entropy, exp(a u + b u^2).
///
/// Far from the ends it is the normal distribution, near one a truncated normal, and with mean 1/2 and standard
/// deviation 1 / sqrt(12) it is uniform. It is never U-shaped: a standard deviation too large for its mean is reduced
/// to that of b = 0, after a mean within one standard deviation of an end, or beyond it, has been moved inward.
class UnitMarginal {
 public:
  /// The uniform distribution.
  UnitMarginal();
  UnitMarginal(double mean, double std);

  [[nodiscard]] double mean() const;
  [[nodiscard]] double cdf(double value) const;
  [[nodiscard]] double quantile(double probability) const;

 private:
  /// The density is constant in each of this many cells between `from_` and `to_`, and zero outside.
  static constexpr int cells = 96;

  double from_ = 0;
  double to_ = 1;
  std::array<double, cells + 1> cumulative_{};
};

}  // namespace mesofit::stochastic
