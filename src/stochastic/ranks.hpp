#pragma once

#include <Eigen/Core>

namespace mesofit::stochastic {

/// Replaces each entry by (its rank in its column + 1/2) / rows, with ranks from 0 and ties in the order of the rows.
/// The result is a Latin hypercube with the rank correlations of `values`.
[[nodiscard]] Eigen::MatrixXd unit_ranks(const Eigen::MatrixXd& values);

}  // namespace mesofit::stochastic
