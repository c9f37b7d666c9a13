#pragma once

#include <Eigen/Core>

#include <array>
#include <map>
#include <vector>

#include "inference/local_model.hpp"
#include "inference/model_error.hpp"
#include "inference/specimen_scatter.hpp"

namespace mesofit::inference {

/// How large each source of error is in the curves: a root mean square over their readings, in shares of their peaks.
struct ErrorShares {
  /// These two are for one specimen.
  double noise = 0;
  double specimens = 0;
  double along_curves = 0;
  double between_tests = 0;
  double network = 0;
};

/// The covariance of the measured readings about the model's:
///
///     C = (f^2 noise + specimens) / n + (s^2 + t^4) K + t^2 T + false starts + network,
///
/// for the mean of n specimens, and the noise factor f, the error s along the curves and the error t between tests of
/// one ErrorCase. K is `smooth_covariance`.
///
/// T follows from a deviation d_e of the parameters in each test e. The parameters that are reported are the mean over
/// the tests, each weighted by the share w_e of the information on that parameter that it has. So test e differs from
/// the model by G (d_e - sum w d), where G is LocalModel::effects, and a single test does not differ at all. The
/// deviations are so large that they move a peak by the share t. So t means the same for any law, however many of its
/// parameters act on the peak.
class ErrorCovariance {
 public:
  ErrorCovariance(const Observed& observed, const LocalModel& local, const SpecimenScatter& scatter);

  [[nodiscard]] bool has_several_tests() const { return between_tests_.size() > 0; }

  [[nodiscard]] Eigen::MatrixXd in_case(const ErrorCase& error) const;

  /// A model with an error that shows is not exact in the fine detail of a curve either. A fit that trusted the detail
  /// would match a curve's bends and miss its height. So this adds as much noise as lets a curve tell no more than
  /// thirty points do, each with a noise of at least s / sqrt(2).
  [[nodiscard]] Eigen::VectorXd distrust_of_detail(const ErrorCase& error) const;

  /// The covariance of a false start of one curve: a smooth error that fades away linearly up to the curve's peak.
  [[nodiscard]] Eigen::MatrixXd false_start_of(int series) const;
  void allow_for(const Eigen::MatrixXd& start) { false_starts_ += start; }

  /// For each parameter, how many times t a new test differs from the reported value, in Prior::deviation_units. It is
  /// sqrt(1 + sum w^2) over the peaks' sensitivity.
  [[nodiscard]] const Eigen::VectorXd& spread_of_new_test() const { return spread_of_new_test_; }

  /// The covariance of the readings with the specimens' mean deviation, a column for each parameter. Several tests
  /// count by their shares w. Empty if no parameter scatters.
  [[nodiscard]] const Eigen::MatrixXd& with_mean_deviation() const { return with_mean_deviation_; }

  /// For the posterior probabilities of the cases.
  [[nodiscard]] ErrorShares shares(const std::vector<ErrorCase>& cases) const;

  [[nodiscard]] ErrorCovariance without_network() const;

 private:
  [[nodiscard]] double sensitivity_of_peaks(const Eigen::MatrixXd& effects) const;
  void compare_tests(const Eigen::MatrixXd& effects, const Eigen::VectorXd& scatter);

  std::vector<Reading> readings_;
  /// For each series that has a peak, the reading that is highest.
  std::map<int, int> peaks_;
  /// These two are of the mean.
  Eigen::VectorXd noise_;
  Eigen::MatrixXd specimens_;
  Eigen::MatrixXd network_;
  Eigen::MatrixXd false_starts_;
  std::array<Eigen::MatrixXd, error_lengths.size()> smooth_;
  Eigen::MatrixXd between_tests_;
  Eigen::VectorXd spread_of_new_test_;
  Eigen::MatrixXd with_mean_deviation_;
};

}  // namespace mesofit::inference
