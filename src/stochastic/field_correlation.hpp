#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "stochastic/distribution.hpp"
#include "stochastic/field_table.hpp"

namespace mesofit::stochastic {

/// The correlations among a field's properties at one point.
struct PointCorrelation {
  /// Of the normal scores; positive semidefinite.
  Eigen::MatrixXd of_scores;
  /// Of the values. They differ from the wanted ones where the marginals do not allow those, or after a repair.
  Eigen::MatrixXd of_values;
  /// Of the scores' matrix before any repair. Below `least_repairable_eigenvalue` the wanted correlations are
  /// impossible.
  double eigenvalue = 1;

  /// Rounding alone can make the zero eigenvalue of a correlation of 1 negative.
  [[nodiscard]] bool is_repaired() const { return eigenvalue < -1e-9; }
};

/// By the Nataf transformation. A wanted correlation of 1 or -1 makes one property a function of the other.
[[nodiscard]] PointCorrelation point_correlation(std::span<const Distribution> marginals,
                                                 const Eigen::MatrixXd& wanted);

/// The place of the entry (row, column <= row) in a lower triangle that is stored row by row.
[[nodiscard]] constexpr int triangle_place(int row, int column) {
  return row * (row + 1) / 2 + column;
}

/// For each pair of properties, by `triangle_place`: the correlation that their scores must have at two points, as a
/// function of the kernel's value there, for their values to correlate by that value times `at_point.of_values`.
[[nodiscard]] std::vector<FunctionTable> lag_correlations(std::span<const Distribution> marginals,
                                                          const PointCorrelation& at_point);

/// A power of a positive semidefinite matrix. Directions in which it is zero stay so.
[[nodiscard]] Eigen::MatrixXd semidefinite_power(const Eigen::MatrixXd& matrix, double exponent);

}  // namespace mesofit::stochastic
