#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/verdict.hpp"

namespace mesofit::analysis {

/// How the method fares for one parameter on simulations that the networks have not seen.
struct Validation {
  /// The share of the 90 % intervals that held the truth.
  double coverage = 0;
  double rms_error = 0;
  /// An entry for each simulation.
  std::vector<double> truth;
  std::vector<double> estimate;
  std::vector<double> lower;
  std::vector<double> upper;
};

/// How the chains have fared with one parameter.
struct ChainDiagnostics {
  double r_hat = 0;
  double effective_size = 0;
  bool two_peaked = false;
  /// The inverse network's mean and interval, and whether they differ from the posterior's.
  double instant_estimate = 0;
  std::array<double, 2> instant_interval{};
  bool disagrees = false;
};

/// A parameter's standard deviation from specimen to specimen, with its 90 % interval.
struct BatchScatter {
  double std = 0;
  std::array<double, 2> interval{};
};

/// What is known of one parameter, in its own unit.
struct Estimate {
  /// The posterior's mean and standard deviation, and its 5 % and 95 % quantiles.
  double estimate = 0;
  double std = 0;
  std::array<double, 2> interval{};
  double best_fit = 0;
  Verdict identifiable = Verdict::no;
  /// The posterior's width over the prior's: 1 if nothing was learned.
  double relative_width = 1;
  /// The parameter's share in the variation of the mean curves over the prior.
  double relevance = 0;
  /// From the joint posterior: the same entry of each parameter belongs to one draw.
  std::vector<double> draws;
  Validation validation;
  std::optional<ChainDiagnostics> chain;
  /// The interval if the model were exact, unless it counts as exact anyway.
  std::optional<std::array<double, 2>> interval_if_exact;
  /// If a test has replicates. The estimate is then the mean of their batch.
  std::optional<BatchScatter> scatter;
};

/// An Estimate with these draws, of which there is at least one, and with their mean, spread and interval.
[[nodiscard]] Estimate summary_of_values(std::vector<double> draws);

/// Parameters that nearly cancel each other's effects.
struct Combination {
  /// Their places among the parameters, and how each changes in one standard deviation of the combination.
  std::vector<int> parameters;
  std::vector<double> changes;
  /// How many times wider that is than with the others held.
  double widening = 1;
};

}  // namespace mesofit::analysis
