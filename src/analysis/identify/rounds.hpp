#pragma once

#include <vector>

#include "analysis/design/design.hpp"
#include "analysis/identify.hpp"
#include "inference/identification.hpp"

namespace mesofit::analysis {

struct Rounds {
  /// The identification of the last round that could be learned from.
  inference::Identification last;
  /// As Estimate::relevance. Only the first round has seen the whole prior.
  Eigen::VectorXd relevance;
  std::vector<Round> history;
  double training_seconds = 0;
  Findings findings;
};

/// Learns from the design, and then from further rounds, which it simulates and adds to the design: those that the
/// study asks for, and more within its budget while they pay. The result refers to the study.
[[nodiscard]] Rounds identify_in_rounds(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer,
                                        Design& design);

}  // namespace mesofit::analysis
