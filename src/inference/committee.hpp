#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "networks/bayesian_network.hpp"
#include "networks/principal_components.hpp"

namespace mesofit::inference {

/// One member of an ensemble, which the code calls a committee. Each fold of the cross-validation has one: the
/// principal components of the curves and a network, both learned without the fold's held-out simulations.
struct CommitteeMember {
  networks::PrincipalComponents components;
  networks::BayesianNetwork network;
};

/// Keeps the trained members of one ensemble as lists of numbers, by their folds. Either function may be null.
struct NetworkShelf {
  /// Null if that member is not there.
  std::function<const std::vector<double>*(int fold)> find;
  std::function<void(int fold, const std::vector<double>& numbers)> put;
};

/// As many hidden units as this many simulations can train. The upper end keeps the time linear in them.
[[nodiscard]] inline int hidden_units_for(int simulations) {
  return std::clamp(static_cast<int>(std::sqrt(simulations)), 3, 20);
}

/// As many components as a network of this many parameters needs, and as these simulations can determine.
[[nodiscard]] inline int components_for(int simulations, int parameters) {
  return std::min(std::max(10, parameters + 6), simulations / 3);
}

}  // namespace mesofit::inference
