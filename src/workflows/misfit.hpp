#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

#include "study/study.hpp"

namespace mesofit::workflows {

/// What `fit` minimises: the sum of the squared residuals. There is one for each comparison point, and then one for
/// each peak if the study asks for that.
class Misfit {
 public:
  /// The study must outlive it. Throws InputError if its term on the peaks lacks the beams for it.
  explicit Misfit(const study::Study& study);

  /// From a usable response for each experiment: (model - data) / noise, times the root of its weight.
  [[nodiscard]] Eigen::VectorXd residuals(std::span<const double> parameters,
                                          std::span<const Response> responses) const;

  /// Their mean over the comparison points is one.
  [[nodiscard]] const Eigen::VectorXd& weights() const { return weights_; }
  /// A peak is a curve of one point.
  [[nodiscard]] const std::vector<int>& curve_sizes() const { return curve_sizes_; }
  /// The sum if each residual were this share of its curve's peak.
  [[nodiscard]] double cost_at_share(double share) const;

 private:
  struct Peak {
    int experiment;
    const study::Comparison* comparison;
  };

  void choose_peaks();
  /// Each peak over its aim, less one.
  [[nodiscard]] Eigen::VectorXd peak_errors(std::span<const double> parameters,
                                            std::span<const Response> responses) const;

  const study::Study& study_;
  std::vector<Peak> peaks_;
  std::vector<int> curve_sizes_;
  Eigen::VectorXd data_;
  /// For each residual; that of a peak in shares of it.
  Eigen::VectorXd noise_;
  Eigen::VectorXd noise_over_peak_;
  Eigen::VectorXd weights_;
};

}  // namespace mesofit::workflows
