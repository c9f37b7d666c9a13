#pragma once

#include <functional>
#include <vector>

#include "analysis/summary/summary.hpp"

namespace mesofit::analysis {

/// All of a posterior that a prediction needs.
struct Knowledge {
  /// Each has a value for each of the study's parameters.
  std::vector<std::vector<double>> draws;
  CarriedErrors errors;
};

/// That of a summary whose parameters have draws, and which has its errors.
[[nodiscard]] Knowledge knowledge_of(const Summary& summary);

/// Finds the posterior of a study, with this evaluator.
using Calibration = std::function<Knowledge(const study::Study&, Evaluator&)>;

/// Throws InputError if the study has nothing to fit, or is to be cross-validated and has only one experiment.
void check_for_predictions(const study::Study& study);

/// Adds the predictions that the study asks for to the summary of its fitted part: those of the experiments that are
/// not fitted and, if it is to be cross-validated, that of each fitted one from a calibration on the others.
void add_predictions(const study::Study& study, Evaluator& evaluator, const Calibration& calibrate, Summary& summary);

/// Predicts every experiment of the study from `run.samples` simulations. Each is of a new specimen in a new test: a
/// draw of the posterior, plus that test's deviation of the parameters, plus that specimen's. The model's error along
/// the curve and the noise are added to the simulated values.
///
/// Throws RunError or Interrupted.
[[nodiscard]] Summary predict(const study::Study& study, Evaluator& evaluator, const Knowledge& knowledge);

}  // namespace mesofit::analysis
