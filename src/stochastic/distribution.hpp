#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mesofit::stochastic {

/// A normal distribution has 90 % within this many standard deviations of its mean.
inline constexpr double normal_95 = 1.6449;

/// The distribution of one parameter or property (Unger 2009, 5.2). `cdf` takes a value to the unit interval, where
/// every prior is uniform, and `quantile` takes it back.
class Distribution {
 public:
  enum class Family { uniform, log_uniform, normal, lognormal, weibull, gamma };

  /// Throws std::invalid_argument unless min < max, both finite.
  [[nodiscard]] static Distribution uniform(double min, double max);
  /// Uniform in the logarithm. Throws std::invalid_argument unless 0 < min < max, both finite.
  [[nodiscard]] static Distribution log_uniform(double min, double max);
  /// The member of any family but the log-uniform with this mean and standard deviation. Throws std::invalid_argument
  /// if there is none: a lognormal, Weibull or gamma one needs a positive mean, and std / mean from 1e-4 to 10.
  [[nodiscard]] static Distribution with_moments(Family family, double mean, double std);

  /// What is left between `min` and `max`, either of which may be infinite. Throws std::invalid_argument if that is
  /// less than a millionth.
  [[nodiscard]] Distribution truncated(double min, double max) const;

  /// The value below which the share `probability` lies; at 0 and 1 exactly a bound. It is always finite: a tail
  /// without a bound ends where 1e-15 is left.
  [[nodiscard]] double quantile(double probability) const;
  [[nodiscard]] double cdf(double value) const;
  [[nodiscard]] double density(double value) const;
  /// The standard normal variable that has the same probability below it, were the distribution not truncated.
  [[nodiscard]] double score(double value) const;

  [[nodiscard]] Family family() const { return family_; }
  [[nodiscard]] bool is_flat() const { return family_ == Family::uniform || family_ == Family::log_uniform; }
  /// Either may be infinite.
  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }
  /// Whether it stops short at that end, and does not fade out.
  [[nodiscard]] bool is_cut_below() const;
  [[nodiscard]] bool is_cut_above() const;
  /// The quantile, but with a tail that fades out ended where a thousandth is left: the values that are to be reckoned
  /// with, for axes and checks.
  [[nodiscard]] double likely_quantile(double probability) const;
  /// Whether the parameter is best drawn on a logarithmic axis.
  [[nodiscard]] bool is_logarithmic() const { return family_ == Family::log_uniform; }

  /// `uniform from 2 to 4`, `normal with mean 3 and std 0.3, at least 2`
  [[nodiscard]] std::string description() const;

  bool operator==(const Distribution&) const = default;

 private:
  Distribution(Family family, double lower, double upper);

  /// Calls `function` with Boost's form of the family before truncation.
  template <class Function>
  double with_whole(Function function) const;

  Family family_;
  double lower_;
  double upper_;
  /// Before truncation: the moments, and the family's own two parameters.
  double mean_ = 0;
  double std_ = 0;
  double shape_ = 0;
  double scale_ = 0;
  /// The probabilities that truncation has taken away.
  double cut_below_ = 0;
  double cut_above_ = 0;
};

/// The families as a study file spells them, in the order of the enumeration.
[[nodiscard]] const std::vector<std::string>& family_names();
[[nodiscard]] Distribution::Family family_named(std::string_view name);

/// Of the standard normal distribution. The quantile is finite, like that of a Distribution.
[[nodiscard]] double normal_cdf(double score);
[[nodiscard]] double normal_quantile(double probability);

}  // namespace mesofit::stochastic
