#pragma once

#include <Eigen/Core>

#include <vector>

#include "inference/error_covariance.hpp"
#include "stochastic/metropolis_mixture.hpp"

namespace mesofit::inference {

/// All that the data say of the errors.
struct ErrorBudget {
  ErrorShares shares;
  /// With their posterior probabilities. Only several tests say anything of the error between tests.
  std::vector<ErrorCase> cases;
  bool has_several_tests = false;
  /// The series that have a false start.
  std::vector<int> false_starts;
  /// As in ErrorCovariance.
  Eigen::VectorXd spread_of_new_test;
  SpecimenScatter specimens;
};

/// The likelihood of all commands. The measured readings y are normal about the model's m, with the ErrorCovariance C
/// of a case that is not known:
///
///     L(m) = sum over the cases of probability * normal(y - m; C).
///
/// There are dozens or hundreds of cases. How likely each is follows in closed form from the model's slopes near the
/// mode, and the sum then goes over a few that are sampled by those probabilities, and weighted to make up for that.
class Likelihood {
 public:
  Likelihood(Observed observed, LocalModel local, const SpecimenScatter& scatter, ModelError error, int most_cases);

  [[nodiscard]] const Observed& observed() const { return observed_; }
  [[nodiscard]] const LocalModel& local() const { return local_; }
  [[nodiscard]] const ErrorBudget& budget() const { return budget_; }

  /// For each row of a model's readings.
  [[nodiscard]] Eigen::VectorXd log_density(const Eigen::MatrixXd& readings) const;

  /// The residuals whose sum of squares the mode minimises, for each row of a model's readings: m - y, made independent
  /// and of unit variance by the mean of C^-1 over the cases.
  [[nodiscard]] Eigen::MatrixXd residuals(const Eigen::MatrixXd& readings) const;
  /// How those change with the readings, for each column of `changes`.
  [[nodiscard]] Eigen::MatrixXd whitened(const Eigen::MatrixXd& changes) const {
    return whitening_.transpose() * changes;
  }

  /// The tested specimens deviate from their batch's mean, and C allows for that along the local model's slopes G. But
  /// a model bends away from its slopes, and the posterior would drift to where the bend happens to fit the residuals.
  /// So the model is to be evaluated where the specimens lie, and only the way back is taken along the slopes:
  ///
  ///     m(parameters + d) - G d    in place of    m(parameters).
  ///
  /// This gives the likeliest mean deviation d for each row of m(parameters), in Prior::deviation_units.
  [[nodiscard]] Eigen::MatrixXd mean_deviations(const Eigen::MatrixXd& readings) const {
    return -residuals(readings) * whitened(covariance_.with_mean_deviation());
  }
  [[nodiscard]] bool has_mean_deviation() const { return covariance_.with_mean_deviation().size() > 0; }

  /// The posterior of the step from the local model's point, if the model were linear. Each case that is kept has one.
  [[nodiscard]] const std::vector<stochastic::WeightedNormal>& normals() const { return normals_; }

  /// How many times wider the network's error makes the posterior, for the parameter that it hurts most. It is no less
  /// than the factor by which it enlarges all errors of the curves: an error of the model can hide in a larger one of
  /// the network, and then shifts the posterior without widening it.
  [[nodiscard]] double widening_by_network() const;

  /// By how much the network's error changes the logarithm of the evidence. It may hide a miss of the model, or stand
  /// in for one, so evidences are not to be told apart more finely.
  [[nodiscard]] double evidence_from_network() const;

  /// Leaves out each test in turn, or each quarter of the curves if there is only one, and adds up the logarithms of
  /// the densities with which the rest predicts it. The model is taken to be linear. `whole` is the local model with
  /// a prior that the data have had no say in.
  [[nodiscard]] double cross_validation(const LocalModel& whole) const;

 private:
  [[nodiscard]] Eigen::MatrixXd distrusting_covariance(const ErrorCovariance& parts, const ErrorCase& error) const;
  /// For each case, the logarithm of its prior probability times the density of these readings in it.
  [[nodiscard]] Eigen::VectorXd log_evidences(const LocalModel& local, const std::vector<int>& readings) const;
  /// The same summed over a few of the cases with one factor on the noise, and with `added` to their covariance.
  [[nodiscard]] double rough_log_evidence(ModelError error, PossibleSize noise_factor,
                                          const Eigen::MatrixXd& added = {}) const;
  /// Those that the data leave a chance, the likeliest first.
  [[nodiscard]] std::vector<PossibleSize> likely_noise_factors(ModelError error) const;
  /// Allows for a false start in each curve for which that is likelier than not, and returns those.
  std::vector<int> allow_for_false_starts(ModelError error, PossibleSize noise_factor);

  Observed observed_;
  LocalModel local_;
  ErrorCovariance covariance_;
  std::vector<ErrorCase> prior_cases_;
  ErrorBudget budget_;

  std::vector<ErrorCase> kept_;
  std::vector<stochastic::WeightedNormal> normals_;
  /// L^-T of each kept case, side by side, and the logarithm of the factor before its exponential.
  Eigen::MatrixXd whitenings_;
  Eigen::RowVectorXd log_heights_;
  Eigen::MatrixXd whitening_;
};

}  // namespace mesofit::inference
