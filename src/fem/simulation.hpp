#pragma once

#include <mpi.h>

#include <atomic>
#include <chrono>
#include <optional>
#include <vector>

#include "fem/effort.hpp"
#include "fem/problem.hpp"
#include "fem/snapshot.hpp"

namespace mesofit::fem {

/// A gauge that is driven from zero to each target in turn.
struct Loading {
  LinearForm control;
  std::vector<double> targets;
  Guide guide;
};

struct SimulationOptions {
  /// A factor on every tolerance.
  double accuracy = 1;
  /// As in Context.
  std::optional<std::chrono::steady_clock::time_point> deadline;
  const std::atomic<bool>* abandon = nullptr;
  /// About this many snapshots are spread over the history, besides the last and the one at the largest force.
  int snapshots = 0;
};

struct SimulationSummary {
  /// A value for the unloaded state, and one for each step.
  std::vector<double> control;
  std::vector<double> force;
  /// One such history for each of the problem's gauges.
  std::vector<std::vector<double>> gauges;
  /// In the order of the steps, and complete on the first rank. There is always one of the last step.
  std::vector<Snapshot> snapshots;
  int unknowns = 0;
  Effort effort;
};

/// Runs a test from start to end. Collective. Throws SimulationFailure.
[[nodiscard]] SimulationSummary simulate(const Problem& problem, const Loading& loading, MPI_Comm team,
                                         const SimulationOptions& options = {});

}  // namespace mesofit::fem
