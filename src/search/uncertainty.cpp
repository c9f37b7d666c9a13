#include "search/uncertainty.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <Eigen/SVD>

#include <algorithm>
#include <cmath>

namespace mesofit::search {

Uncertainty uncertainty_of(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& weights,
                           const ResidualProcess& process) {
  constexpr double least_widening = 7;
  constexpr double least_part = 0.15;
  const Eigen::Index dimensions = jacobian.cols();
  const Eigen::Index rank = std::min(jacobian.rows(), dimensions);

  // With sqrt(W) J = Q R the first term is R' (Q' sqrt(W) Sigma sqrt(W) Q)^-1 R, whose middle is never singular.
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(weights.cwiseSqrt().asDiagonal() * jacobian);
  const Eigen::MatrixXd basis =
      weights.cwiseSqrt().asDiagonal() * (qr.householderQ() * Eigen::MatrixXd::Identity(jacobian.rows(), rank));
  const Eigen::LLT<Eigen::MatrixXd> errors(basis.transpose() * process.covariance_times(basis));
  const Eigen::MatrixXd factor = qr.matrixQR().topRows(rank).triangularView<Eigen::Upper>();
  Eigen::MatrixXd root(rank + dimensions, dimensions);
  root << errors.matrixL().solve(factor), std::sqrt(12.0) * Eigen::MatrixXd::Identity(dimensions, dimensions);

  Uncertainty result{.std_alone = root.colwise().norm().cwiseInverse()};
  const Eigen::JacobiSVD<Eigen::MatrixXd> svd(root * result.std_alone.asDiagonal(), Eigen::ComputeFullV);
  const Eigen::MatrixXd axes =
      result.std_alone.asDiagonal() * svd.matrixV() * svd.singularValues().cwiseInverse().asDiagonal();
  result.covariance = axes * axes.transpose();
  for (Eigen::Index axis = dimensions - 1; axis >= 0 && least_widening * svd.singularValues()[axis] < 1; --axis) {
    // A coordinate has a part if it takes one in cancelling, or if this direction makes much of its own doubt.
    const Eigen::ArrayXd share_of_std = axes.col(axis).array().abs() / result.covariance.diagonal().array().sqrt();
    const auto has_part = svd.matrixV().col(axis).array().abs() > least_part || share_of_std > 0.7;
    result.weak_directions.push_back({has_part.select(axes.col(axis), 0), 1 / svd.singularValues()[axis]});
  }
  return result;
}

Eigen::VectorXd shift_of_minimum(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& weights,
                                 const Eigen::VectorXd& change) {
  Eigen::MatrixXd hessian = jacobian.transpose() * weights.asDiagonal() * jacobian;
  hessian.diagonal().array() += 12;
  return -hessian.ldlt().solve(jacobian.transpose() * weights.cwiseProduct(change));
}

}  // namespace mesofit::search
