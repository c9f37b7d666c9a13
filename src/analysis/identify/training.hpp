#pragma once

#include "core/evaluator.hpp"
#include "inference/identification.hpp"
#include "study/study.hpp"

namespace mesofit::analysis {

/// A hash of these numbers, each in single precision so that rounding does not change it.
[[nodiscard]] Seed digest_of_numbers(Seed seed, const Eigen::MatrixXd& numbers);

/// Tells the evaluator how far the master's own work is, and ends that if the run is asked to stop.
[[nodiscard]] Watch watch_of(Evaluator& evaluator);

/// For networks that learn from these simulations within this region. They are kept among the evaluator's
/// decisions, so that they are trained only once. The options refer to the study and the evaluator.
[[nodiscard]] inference::IdentificationOptions options_for(const study::Study& study, Evaluator& evaluator,
                                                           const inference::Simulations& simulations,
                                                           const Eigen::VectorXd& noise,
                                                           const inference::Region& region = {});

}  // namespace mesofit::analysis
