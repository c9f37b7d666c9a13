#pragma once

#include <Eigen/Core>

#include "core/random.hpp"

/// Points inside the unit cube, a row each. Unlike a Latin hypercube, a longer sequence begins with the shorter one.
namespace mesofit::stochastic {

/// Independent and uniform: plain Monte Carlo.
[[nodiscard]] Eigen::MatrixXd random_points(int count, int dimensions, Seed seed);

/// Sobol's sequence with Joe and Kuo's directions, under a random digital shift. It is most even for a power of two.
[[nodiscard]] Eigen::MatrixXd sobol_points(int count, int dimensions, Seed seed);

}  // namespace mesofit::stochastic
