#pragma once

#include <array>
#include <vector>

#include "analysis/summary/summary.hpp"

namespace mesofit::analysis {

/// Whether the model can produce the measured curves. Distances are root mean squares in standard deviations.
struct Plausibility {
  double distance = 0;
  double typical_distance = 0;
  double limit = 0;
};

/// Where `identify` stood after one of its rounds.
struct Round {
  /// Those that it learned from.
  int samples = 0;
  /// For each parameter.
  std::vector<std::array<double, 2>> intervals;
};

struct IdentificationSummary : Summary {
  Plausibility plausibility;
  std::vector<Round> rounds;
  bool chain_converged = false;
  /// Whether the chains ran on the models themselves, and not on the forward network.
  bool is_on_model = false;
};

/// Throws InputError if the study lacks something that `identify` needs.
void check_for_identify(const study::Study& study);

/// Finds the posterior of the parameters from the measured curves (Unger 2009, chapter 7):
///
///  1. Simulate a design over the priors.
///  2. Train a forward network from parameters to curves, and an inverse one whose answer for the data is the start.
///  3. Sample the posterior by Markov chains on the forward network, or on formulas themselves.
///  4. In each further round, simulate where the posterior lies, and do so again.
///  5. Try the same posterior on held-out simulations.
///  6. Search for its mode, which is the best fit, and check that by real simulations.
///  7. Predict the experiments that are not fitted.
///
/// Throws InputError, RunError or Interrupted.
[[nodiscard]] IdentificationSummary identify(const study::Study& study, Evaluator& evaluator,
                                             const SampleObserver& observer = {});

}  // namespace mesofit::analysis
