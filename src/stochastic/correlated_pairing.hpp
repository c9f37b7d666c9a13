#pragma once

#include <Eigen/Core>

#include <span>

#include "stochastic/copula.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {

/// Reorders each column of a Latin hypercube, so that it follows the copula and stays one (Iman and Conover 1982).
///
/// The ranks are those of normal scores with a chosen correlation. That is adjusted until the marginals' values have,
/// in this very design, the correlation that they have in the whole population.
[[nodiscard]] Eigen::MatrixXd paired_to_follow(const Copula& copula, std::span<const Distribution> marginals,
                                               const Eigen::MatrixXd& design);

/// Pearson's coefficients between the columns; 0 beside one that does not vary.
[[nodiscard]] Eigen::MatrixXd column_correlation(const Eigen::MatrixXd& table);

}  // namespace mesofit::stochastic
