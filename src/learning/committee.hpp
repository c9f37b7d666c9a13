#pragma once

#include <algorithm>
#include <cmath>

#include "learning/bayesian_network.hpp"
#include "learning/principal_components.hpp"

namespace mesofit::learning {

/// One fold's share of a forward or an inverse model: the compression of curves and the network, both learned without
/// the fold's held-out simulations.
struct CommitteeMember {
  PrincipalComponents components;
  BayesianNetwork network;
};

/// As many hidden units as this many simulations can train. The upper end keeps the time linear in them.
[[nodiscard]] inline int hidden_units_for(int simulations) {
  return std::clamp(static_cast<int>(std::sqrt(simulations)), 3, 20);
}

/// As many components as a network of this many parameters needs, and as these simulations can determine.
[[nodiscard]] inline int components_for(int simulations, int parameters) {
  return std::min(std::max(10, parameters + 6), simulations / 3);
}

}  // namespace mesofit::learning
