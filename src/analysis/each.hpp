#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "stochastic/sample_summary.hpp"

namespace mesofit::analysis {

/// The answer for one file.
struct SpecimenResult {
  std::string file;
  /// Why there is none; else empty.
  std::string error;
  /// For each parameter, and then each derived quantity. They have no draws.
  std::vector<Estimate> estimates;
  /// As ExperimentResult::rms_error, for the curve that the network expects at the mode.
  double rms_error = 0;
  /// Whether that is well beyond the noise and the scatter.
  bool is_missed = false;
  /// DataOutsideModel, AtBound and InTailOfPrior.
  Findings findings;

  [[nodiscard]] bool counts() const { return error.empty() && !findings.data_lie_outside_model(); }
};

struct SpecimensSummary : Summary {
  std::vector<SpecimenResult> specimens;
  /// Of the estimates of those that count, in their order. Empty unless there are two.
  std::vector<stochastic::SampleSummary> batch;
};

/// Identifies each of the study's specimen files on its own, with the forward network of the first round. If an earlier
/// analysis has left that with the evaluator, nothing is simulated or trained.
///
/// Throws InputError, RunError or Interrupted.
[[nodiscard]] SpecimensSummary identify_each(const study::Study& study, Evaluator& evaluator,
                                             const SampleObserver& observer = {});

}  // namespace mesofit::analysis
