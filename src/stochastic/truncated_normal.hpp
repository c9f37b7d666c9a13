#pragma once

#include <Eigen/Core>

#include "core/random.hpp"

namespace mesofit::stochastic {

/// Draws, a row each, from the normal distribution with the covariance factor factor', cut off at the faces of the unit
/// cube. Its `mean` must lie in the cube. They come from a Gibbs sampler on the independent scores, which moves along a
/// ridge as quickly as across it.
[[nodiscard]] Eigen::MatrixXd normal_draws_in_cube(const Eigen::VectorXd& mean, const Eigen::MatrixXd& factor,
                                                   int count, Seed seed);

}  // namespace mesofit::stochastic
