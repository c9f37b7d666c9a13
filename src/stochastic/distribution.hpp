#pragma once

namespace mesofit::stochastic {

/// The distribution of one parameter. `cdf` takes a value to the unit interval, where every prior is uniform, and
/// `quantile` takes it back.
class Distribution {
 public:
  /// Throws std::invalid_argument unless min < max, both finite.
  [[nodiscard]] static Distribution uniform(double min, double max);
  /// Uniform in the logarithm. Throws std::invalid_argument unless 0 < min < max, both finite.
  [[nodiscard]] static Distribution log_uniform(double min, double max);

  /// The value below which the share `probability` lies. Never outside the bounds, and exactly on them at 0 and 1.
  [[nodiscard]] double quantile(double probability) const;
  [[nodiscard]] double cdf(double value) const;
  [[nodiscard]] double density(double value) const;

  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }
  /// Whether the parameter is best drawn on a logarithmic axis.
  [[nodiscard]] bool is_logarithmic() const { return family_ == Family::log_uniform; }

  bool operator==(const Distribution&) const = default;

 private:
  enum class Family { uniform, log_uniform };

  Distribution(Family family, double lower, double upper);

  Family family_;
  double lower_;
  double upper_;
};

}  // namespace mesofit::stochastic
