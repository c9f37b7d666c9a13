#include "inference/best_fit.hpp"

#include <cmath>
#include <utility>

#include "inference/posterior.hpp"
#include "search/evolutionary_search.hpp"

namespace mesofit::inference {
namespace {

Eigen::VectorXd or_constant(const Eigen::VectorXd& given, int size, double value) {
  if (given.size() == 0) {
    return Eigen::VectorXd::Constant(size, value);
  }
  return given;
}

}  // namespace

RowFunction weighted_residuals(const Eigen::VectorXd& values, const Eigen::VectorXd& noise,
                               const Eigen::VectorXd& weights) {
  const Eigen::VectorXd shares = or_constant(weights, static_cast<int>(values.size()), 1);
  const Eigen::VectorXd factors = (shares / shares.mean()).cwiseSqrt().cwiseQuotient(noise);
  return [values, factors](const Eigen::MatrixXd& curves) -> Eigen::MatrixXd {
    return (curves.rowwise() - values.transpose()) * factors.asDiagonal();
  };
}

Eigen::VectorXd find_best_fit(const RowFunction& residuals, const Prior& prior, const CutPrior& box,
                              const BestFitOptions& options) {
  const int dimensions = prior.dimensions();
  const Eigen::VectorXd anchor = or_constant(options.anchor, dimensions, 0.5);
  const Eigen::VectorXd pull = or_constant(options.slack, dimensions, prior_std).cwiseInverse();
  const Eigen::Index shaped = std::ssize(prior.shaped());
  const RowFunction all_residuals = [&](const Eigen::MatrixXd& own_points) {
    const Eigen::MatrixXd points = box.from_own(own_points);
    const Eigen::MatrixXd of_data = residuals(points);
    Eigen::MatrixXd rows(points.rows(), of_data.cols() + dimensions + shaped);
    rows.leftCols(of_data.cols()) = of_data;
    rows.middleCols(of_data.cols(), dimensions) = (points.rowwise() - anchor.transpose()) * pull.asDiagonal();
    for (int row = 0; row < points.rows() && shaped > 0; ++row) {
      rows.row(row).tail(shaped) = prior.residuals(prior.values_at(points.row(row).transpose()));
    }
    return box.fenced(std::move(rows), points, std::sqrt(of_data.cols()));
  };

  // A network and a formula are smooth to the last digit, so the differences can be short.
  search::EvolutionarySearchOptions search{
      .seed = options.seed, .patience = 25, .descent = {.max_iterations = 8, .difference_step = 1e-7}};
  for (const Eigen::VectorXd& start : {anchor, options.start}) {
    if (start.size() > 0) {
      search.starts.emplace_back(box.to_own(start.transpose()).transpose().cwiseMax(0.0).cwiseMin(1.0));
    }
  }
  return box.from_own(search::evolutionary_search(row_residuals(all_residuals), dimensions, search).best.transpose())
      .transpose();
}

}  // namespace mesofit::inference
