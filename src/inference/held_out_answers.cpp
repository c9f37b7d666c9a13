#include "inference/held_out_answers.hpp"

#include "networks/standardisation.hpp"

namespace mesofit::inference {

HeldOutAnswers::HeldOutAnswers(const Eigen::MatrixXd& truth, int copies)
    : simulations_(static_cast<int>(truth.rows())), copies_(copies), truth_(truth.replicate(copies, 1)) {
  answers_.mean.resizeLike(truth_);
  answers_.std.resizeLike(truth_);
}

void HeldOutAnswers::record(const std::vector<int>& simulations, const NetworkAnswers& answers) {
  const std::vector<int> rows = rows_of(simulations);
  answers_.mean(rows, Eigen::indexing::all) = answers.mean;
  answers_.std(rows, Eigen::indexing::all) = answers.std;
}

WidthCalibration HeldOutAnswers::calibrate(int parameter) const {
  return {parameter, answers_, truth_.col(parameter), copies_};
}

Validation HeldOutAnswers::validate(const std::vector<networks::Fold>& folds, const CutPrior& prior) const {
  Eigen::MatrixXd estimate(truth_.rows(), truth_.cols());
  Eigen::MatrixXd lower(truth_.rows(), truth_.cols());
  Eigen::MatrixXd upper(truth_.rows(), truth_.cols());
  for (const networks::Fold& fold : folds) {
    const std::vector<int> others = rows_of(fold.training);
    const NetworkAnswers other_answers = {.mean = answers_.mean(others, Eigen::indexing::all),
                                          .std = answers_.std(others, Eigen::indexing::all)};
    const Eigen::MatrixXd other_truth = truth_(others, Eigen::indexing::all);

    for (int parameter = 0; parameter < truth_.cols(); ++parameter) {
      const WidthCalibration calibration(parameter, other_answers, other_truth.col(parameter), copies_);
      for (const int row : rows_of(fold.held_out)) {
        const stochastic::UnitMarginal marginal = calibration.marginal(answers_, row);
        estimate(row, parameter) = marginal.mean();
        lower(row, parameter) = marginal.quantile(WidthCalibration::tail);
        upper(row, parameter) = marginal.quantile(1 - WidthCalibration::tail);
      }
    }
  }

  const Eigen::MatrixXd covered = (lower.array() <= truth_.array() && truth_.array() <= upper.array()).cast<double>();
  const Eigen::MatrixXd truth = prior.from_own(truth_);
  estimate = prior.from_own(estimate);
  return {.truth = truth.topRows(simulations_),
          .estimate = estimate.topRows(simulations_),
          .lower = prior.from_own(lower.topRows(simulations_)),
          .upper = prior.from_own(upper.topRows(simulations_)),
          .coverage = covered.colwise().mean().transpose(),
          .rms_error = networks::column_rms(estimate - truth)};
}

std::vector<int> HeldOutAnswers::rows_of(const std::vector<int>& simulations) const {
  std::vector<int> rows;
  rows.reserve(copies_ * simulations.size());
  for (int copy = 0; copy < copies_; ++copy) {
    for (const int simulation : simulations) {
      rows.push_back(copy * simulations_ + simulation);
    }
  }
  return rows;
}

}  // namespace mesofit::inference
