#include "inference/predictor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "algebra/solve.hpp"
#include "networks/standardisation.hpp"

namespace mesofit::inference {

Predictor::Predictor(const ForwardModel& forward, const Simulations& simulations, const Measurement& measurement,
                     ExactModel exact)
    : forward_(&forward),
      exact_(std::move(exact)),
      prior_(simulations.marginals, simulations.prior, forward.dimensions()),
      readings_(measurement, simulations.curves, telling_components(simulations)) {
  constexpr std::size_t most_points_evaluated = 250;
  const int dimensions = prior_.dimensions();
  prior_whitening_ = algebra::solve_lower(algebra::Cholesky(cut_prior().own_copula().correlation(dimensions)).lower(),
                                          Eigen::MatrixXd::Identity(dimensions, dimensions))
                         .transpose();
  if (!is_exact()) {
    error_.emplace(forward, simulations, readings_);
    if (readings_.used().size() > most_points_evaluated) {
      choose_pivot_points();
    }
  }
}

Predictor Predictor::without_fold(int fold) const {
  Predictor single = *this;
  single.fold_ = fold;
  return single;
}

// QR with column pivoting (Businger and Golub 1965), by Gram-Schmidt: each step takes the column with the largest
// remainder. With Q = `basis`, the chosen columns are Q R, and all others follow from them to within `enough`.
void Predictor::choose_pivot_points() {
  constexpr int predictions = 512;
  constexpr int most_points = 96;
  // The pivots suffice once this share of the curves' variation is left.
  constexpr double negligible = 1e-6;

  const Eigen::MatrixXd predicted = forward_->mean_at(cut_prior().draw(predictions, 0), readings_.used());
  const Eigen::RowVectorXd centre = predicted.colwise().mean();
  const Eigen::MatrixXd centred = predicted.rowwise() - centre;
  Eigen::MatrixXd left = networks::Standardisation(predicted).apply(predicted);
  const double enough = negligible * left.norm();
  Eigen::MatrixXd basis(left.rows(), most_points);
  std::vector<int> columns;
  while (std::ssize(columns) < most_points && left.norm() > enough) {
    int column = 0;
    left.colwise().squaredNorm().maxCoeff(&column);
    const Eigen::VectorXd direction = left.col(column).normalized();
    const Eigen::RowVectorXd along = direction.transpose() * left;
    left.noalias() -= direction * along;
    basis.col(std::ssize(columns)) = direction;
    columns.push_back(column);
    pivot_points_.push_back(readings_.used()[column]);
  }
  if (columns.empty()) {
    return;
  }
  basis.conservativeResize(Eigen::NoChange, std::ssize(columns));
  slopes_ = algebra::inverse_times(basis.transpose() * centred(Eigen::indexing::all, columns),
                                   basis.transpose() * readings_.of_used(centred));
  pivot_centre_ = centre(columns);
  readings_centre_ = readings_.of_used(centre);
}

Eigen::MatrixXd Predictor::at(const Eigen::MatrixXd& points) const {
  if (is_exact()) {
    return readings_.of_used(exact_(points, readings_.used()));
  }
  const std::vector<int>& columns = pivot_points_.empty() ? readings_.used() : pivot_points_;
  const Eigen::MatrixXd values =
      fold_ ? forward_->mean_at(points, columns, *fold_) : forward_->mean_at(points, columns);
  if (pivot_points_.empty()) {
    return readings_.of_used(values);
  }
  return ((values.rowwise() - pivot_centre_) * slopes_).rowwise() + readings_centre_;
}

Eigen::MatrixXd Predictor::curves_at(const Eigen::MatrixXd& points) const {
  std::vector<int> columns(forward_->held_out_error().size());
  std::iota(columns.begin(), columns.end(), 0);
  return is_exact() ? exact_(points, columns) : forward_->mean_at(points, columns);
}

Eigen::MatrixXd Predictor::points_at(const Eigen::MatrixXd& scores) const {
  const Region& box = cut_prior().box();
  const Eigen::MatrixXd places = scores.unaryExpr(&stochastic::normal_cdf);
  return (places * (box.upper - box.lower).asDiagonal()).rowwise() + box.lower.transpose();
}

Eigen::MatrixXd Predictor::scores_of(const Eigen::MatrixXd& points) const {
  const Region& box = cut_prior().box();
  const Eigen::MatrixXd places =
      (points.rowwise() - box.lower.transpose()) * (box.upper - box.lower).cwiseInverse().asDiagonal();
  return places.unaryExpr(&stochastic::normal_quantile);
}

Eigen::VectorXd Predictor::log_prior(const Eigen::MatrixXd& scores) const {
  const Region& box = cut_prior().box();
  Eigen::VectorXd log_density =
      (box.upper - box.lower).array().log().sum() - scores.rowwise().squaredNorm().array() / 2;
  if (const stochastic::Copula& copula = cut_prior().whole(); !copula.is_independent()) {
    const Eigen::MatrixXd points = points_at(scores);
    for (int row = 0; row < points.rows(); ++row) {
      log_density[row] += copula.log_density(points.row(row).transpose());
    }
  }
  return log_density;
}

SimulationCovariances Predictor::errors_near(const Eigen::VectorXd& readings) const {
  return error_ ? error_->near(readings) : SimulationCovariances{};
}

// A network and a formula are smooth to the last digit, so the differences can be short.
LocalModel Predictor::linearised_at(const Eigen::VectorXd& scores) const {
  constexpr double step = 1e-5;
  const Eigen::Index dimensions = scores.size();
  Eigen::MatrixXd around = scores.transpose().replicate(2 * dimensions + 1, 1);
  around.topRows(dimensions).diagonal().array() += step;
  around.middleRows(dimensions, dimensions).diagonal().array() -= step;
  const Eigen::MatrixXd points = points_at(around);
  const Eigen::MatrixXd readings = at(points);
  const Eigen::VectorXd values = prior_.values_at(points.bottomRows(1).transpose());

  LocalModel local{.readings = readings.bottomRows(1).transpose(),
                   .prior_residuals = prior_whitening_.transpose() * scores,
                   .prior_slopes = prior_whitening_.transpose()};
  local.errors = errors_near(local.readings);
  local.slopes = (readings.topRows(dimensions) - readings.middleRows(dimensions, dimensions)).transpose() / (2 * step);
  local.slopes = local.slopes.array().isFinite().select(local.slopes, 0);
  const Eigen::ArrayXd moves = (points.topRows(dimensions) - points.middleRows(dimensions, dimensions)).diagonal();
  local.units = prior_.deviation_units(values);
  const Eigen::ArrayXd scores_a_unit = (local.units.array() * prior_.densities_at(values).array()) * 2 * step / moves;
  local.effects = local.slopes * scores_a_unit.isFinite().select(scores_a_unit, 0).matrix().asDiagonal();

  local.deviated = [this, point = Eigen::RowVectorXd(points.bottomRows(1)),
                    units = local.units](Eigen::MatrixXd& deviations) {
    return at_deviated(point.replicate(deviations.rows(), 1), units, deviations);
  };
  return local;
}

LocalModel Predictor::with_whole_prior(LocalModel local, const Eigen::VectorXd& scores) const {
  const Region& box = cut_prior().box();
  const Eigen::ArrayXd whole = points_at(scores.transpose()).transpose().unaryExpr(&stochastic::normal_quantile);
  const Eigen::VectorXd slopes =
      (box.upper - box.lower).array() * ((whole.square() - scores.array().square()) / 2).exp();
  const Eigen::MatrixXd lower = algebra::Cholesky(cut_prior().whole().correlation(prior_.dimensions())).lower();
  local.prior_residuals = algebra::solve_lower(lower, whole.matrix());
  local.prior_slopes = algebra::solve_lower(lower, slopes.asDiagonal().toDenseMatrix());
  return local;
}

Eigen::MatrixXd Predictor::at_deviated(Eigen::MatrixXd points, const Eigen::VectorXd& units,
                                       Eigen::MatrixXd& deviations) const {
  const Region& box = cut_prior().box();
  const Eigen::VectorXd lowest = is_exact() ? Eigen::VectorXd() : prior_.values_at(box.lower);
  const Eigen::VectorXd highest = is_exact() ? Eigen::VectorXd() : prior_.values_at(box.upper);
  for (int row = 0; row < points.rows(); ++row) {
    const Eigen::VectorXd values = prior_.values_at(points.row(row).transpose());
    Eigen::VectorXd own = prior_.moved(values, deviations.row(row).transpose().cwiseProduct(units));
    if (!is_exact()) {
      own = own.cwiseMax(lowest).cwiseMin(highest);
    }
    points.row(row) = prior_.point_of(own);
    deviations.row(row) = (units.array() > 0).select((own - values).cwiseQuotient(units), 0);
  }
  return at(points);
}

}  // namespace mesofit::inference
