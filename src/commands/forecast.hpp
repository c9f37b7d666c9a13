#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "study/study.hpp"

/// What a study's design will cost, and what to ask a cluster for.
namespace mesofit::commands {

struct SampleCost {
  enum class Source { size, journal, trial };

  Source source = Source::size;
  /// For all experiments of one set of values, summed over the ranks.
  double core_seconds = 0;
  double bytes_a_rank = 0;
};

/// From the simulations of the design that the folder has, or else from the sizes of the models. None if one of those
/// has no size that tells, as with an outside program.
[[nodiscard]] std::optional<SampleCost> expected_cost(const study::Study& study, const std::filesystem::path& out);

/// Simulates the design's first sample on one rank, and a few more if they are quick. It stores nothing. MPI and PETSc
/// must be running. Throws RunError if all of them fail.
[[nodiscard]] SampleCost cost_by_trial(const study::Study& study);

[[nodiscard]] std::string describe_forecast(const study::Study& study, const std::optional<SampleCost>& cost);

}  // namespace mesofit::commands
