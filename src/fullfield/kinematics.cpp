#include "fullfield/kinematics.hpp"

#include <cmath>

namespace mesofit::fullfield {

Eigen::Matrix2d rotation_in(const Eigen::Matrix2d& deformation) {
  const Eigen::Vector2d turn = Eigen::Vector2d(deformation.trace(), deformation(1, 0) - deformation(0, 1)).normalized();
  return Eigen::Matrix2d{{turn.x(), -turn.y()}, {turn.y(), turn.x()}};
}

Eigen::Matrix2d strain_of(const Eigen::Matrix2d& gradient, StrainMeasure measure) {
  Eigen::Matrix2d strain = 0.5 * (gradient + gradient.transpose());
  if (measure != StrainMeasure::small) {
    strain += 0.5 * gradient.transpose() * gradient;
  }
  if (measure != StrainMeasure::logarithmic) {
    return strain;
  }
  // Green's strain has the principal values mean ± radius, and the same axes.
  const double mean = strain.trace() / 2;
  const Eigen::Matrix2d deviator = strain - mean * Eigen::Matrix2d::Identity();
  const double radius = std::hypot(deviator(0, 0), deviator(0, 1));
  const double larger = std::log1p(2 * (mean + radius)) / 2;
  const double smaller = std::log1p(2 * (mean - radius)) / 2;
  return (larger + smaller) / 2 * Eigen::Matrix2d::Identity() +
         (radius > 0 ? (larger - smaller) / (2 * radius) : 0) * deviator;
}

}  // namespace mesofit::fullfield
