#include "stochastic/point_sequences.hpp"

#include <boost/random/sobol.hpp>

#include <cstdint>
#include <vector>

namespace mesofit::stochastic {
namespace {

/// The centre of the cell that the first 52 bits name, so never 0 or 1.
double inside_unit_interval(std::uint64_t bits) {
  return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}

}  // namespace

Eigen::MatrixXd random_points(int count, int dimensions, Seed seed) {
  std::mt19937_64 bits(seed);
  Eigen::MatrixXd points(count, dimensions);
  for (double& coordinate : points.reshaped<Eigen::RowMajor>()) {
    coordinate = inside_unit_interval(bits());
  }
  return points;
}

Eigen::MatrixXd sobol_points(int count, int dimensions, Seed seed) {
  Eigen::MatrixXd points(count, dimensions);
  if (dimensions == 0) {
    return points;
  }
  std::vector<std::uint64_t> shifts(dimensions);
  for (int axis = 0; axis < dimensions; ++axis) {
    shifts[axis] = derive_seed(seed, "shift", axis);
  }
  // Boost leaves out the sequence's first point, the origin, without which no block of 2^k points is even.
  boost::random::sobol sequence(dimensions);
  for (int row = 0; row < count; ++row) {
    for (int axis = 0; axis < dimensions; ++axis) {
      points(row, axis) = inside_unit_interval((row == 0 ? 0 : sequence()) ^ shifts[axis]);
    }
  }
  return points;
}

}  // namespace mesofit::stochastic
