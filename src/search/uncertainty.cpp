#include "search/uncertainty.hpp"

#include "algebra/qr.hpp"
#include "algebra/spectrum.hpp"

namespace mesofit::search {

Uncertainty uncertainty_of(const Eigen::MatrixXd& jacobian) {
  constexpr double least_widening = 7;
  constexpr double least_part = 0.15;
  const Eigen::Index dimensions = jacobian.cols();
  const Eigen::MatrixXd root = algebra::Qr(jacobian).r();

  Uncertainty result{.std_alone = root.colwise().norm().cwiseInverse()};
  const algebra::Spectrum svd = algebra::singular_spectrum_of(root * result.std_alone.asDiagonal());
  const Eigen::MatrixXd axes = result.std_alone.asDiagonal() * svd.vectors * svd.values.cwiseInverse().asDiagonal();
  result.covariance = axes * axes.transpose();
  for (Eigen::Index axis = dimensions - 1; axis >= 0 && least_widening * svd.values[axis] < 1; --axis) {
    // A coordinate has a part if it takes one in cancelling, or if this direction makes much of its own doubt.
    const Eigen::ArrayXd share_of_std = axes.col(axis).array().abs() / result.covariance.diagonal().array().sqrt();
    const auto has_part = svd.vectors.col(axis).array().abs() > least_part || share_of_std > 0.7;
    result.weak_directions.push_back({has_part.select(axes.col(axis), 0), 1 / svd.values[axis]});
  }
  return result;
}

}  // namespace mesofit::search
