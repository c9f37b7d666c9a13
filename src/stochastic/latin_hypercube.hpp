#pragma once

#include <Eigen/Core>

#include "core/random.hpp"

namespace mesofit::stochastic {

/// A Latin hypercube in the unit cube, a row a sample: each column holds the centres (k + 1/2) / samples of its
/// equally likely strata once.
///
/// Random pairing leaves correlations of about 1 / sqrt(samples) between the columns. They are reduced by re-ranking
/// the columns after their decorrelated copies (Iman and Conover 1982; Unger 2009, 5.2.3.2), which needs more samples
/// than dimensions; with fewer the pairing stays random.
[[nodiscard]] Eigen::MatrixXd latin_hypercube(int samples, int dimensions, Seed seed);

/// `design` with more rows, up to `samples`. They go to strata of the larger design that are still empty, and are
/// paired like a Latin hypercube of their own. One that has grown once has a sample in each of its strata.
[[nodiscard]] Eigen::MatrixXd grown_hypercube(const Eigen::MatrixXd& design, int samples, Seed seed);

}  // namespace mesofit::stochastic
