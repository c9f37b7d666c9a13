#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"

namespace mesofit::stochastic {

/// `count` indices in rising order, each as often as its share of the `weights` says, give or take one: a comb of even
/// teeth is laid at random over their running sum. No weight may be negative.
[[nodiscard]] std::vector<int> resample(const Eigen::VectorXd& weights, int count, Random& random);

}  // namespace mesofit::stochastic
