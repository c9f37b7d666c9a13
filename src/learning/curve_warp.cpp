#include "learning/curve_warp.hpp"

#include "learning/standardisation.hpp"

namespace mesofit::learning {

CurveWarp::CurveWarp(const Eigen::MatrixXd& curves, const Eigen::VectorXd& noise)
    : knees_(column_rms(curves).cwiseMax(noise)) {}

Eigen::MatrixXd CurveWarp::warp(const Eigen::MatrixXd& curves) const {
  return (curves * knees_.cwiseInverse().asDiagonal()).array().asinh().matrix() * knees_.asDiagonal();
}

Eigen::MatrixXd CurveWarp::unwarp(const Eigen::MatrixXd& warped) const {
  return (warped * knees_.cwiseInverse().asDiagonal()).array().sinh().matrix() * knees_.asDiagonal();
}

Eigen::VectorXd CurveWarp::stretch(const Eigen::VectorXd& curve) const {
  return (1 + curve.cwiseQuotient(knees_).array().square()).sqrt();
}

}  // namespace mesofit::learning
