#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

#include "analysis/compare/field_parts.hpp"
#include "inference/prior.hpp"

namespace mesofit::analysis {

/// What the search of `fit` minimises: the sum of the squared residuals. There is one for each comparison point, then
/// one for each peak if the study asks for that, then one for each reading of the fields and for each value. Last come
/// those of the priors that have a shape, which are independent and of unit variance.
class Misfit {
 public:
  /// The study must outlive it. Throws InputError if its term on the peaks lacks the beams for it.
  explicit Misfit(const study::Study& study);

  /// From a usable response for each experiment: (model - data) / noise, times the root of its weight.
  [[nodiscard]] Eigen::VectorXd residuals(std::span<const double> parameters,
                                          std::span<const Response> responses) const;

  /// Their mean over the comparison points and the readings is one.
  [[nodiscard]] const Eigen::VectorXd& weights() const { return weights_; }
  [[nodiscard]] const std::vector<FieldPart>& field_parts() const { return field_parts_; }
  [[nodiscard]] const inference::Prior& prior() const { return prior_; }
  [[nodiscard]] Eigen::Index prior_rows() const { return std::ssize(prior_.shaped()); }

  /// The vector of observations that has these residuals, and how it changes with them, for each column of `changes`.
  [[nodiscard]] Eigen::VectorXd observation_with(const Eigen::VectorXd& residuals) const;
  [[nodiscard]] Eigen::MatrixXd observation_changes(const Eigen::MatrixXd& changes) const;

  /// The sum if each residual were this share of its curve's peak.
  [[nodiscard]] double cost_at_share(double share) const;

 private:
  struct Peak {
    int experiment;
    const study::Comparison* comparison;
  };

  void choose_peaks();
  /// The places of the residuals that are those of observations.
  [[nodiscard]] std::vector<int> rows_of_observations() const;
  /// Puts the peaks' values between the curves' and the fields'.
  [[nodiscard]] Eigen::VectorXd with_peaks(const Eigen::VectorXd& observation, const Eigen::VectorXd& peaks) const;
  /// Each peak over its aim, less one.
  [[nodiscard]] Eigen::VectorXd peak_errors(std::span<const double> parameters,
                                            std::span<const Response> responses) const;

  const study::Study& study_;
  std::vector<Peak> peaks_;
  std::vector<FieldPart> field_parts_;
  Eigen::Index curve_points_ = 0;
  inference::Prior prior_;
  /// For each residual but the priors'; 0 for a peak.
  Eigen::VectorXd data_;
  Eigen::VectorXd noise_;
  Eigen::VectorXd noise_over_peak_;
  Eigen::VectorXd weights_;
};

}  // namespace mesofit::analysis
