#pragma once

#include <optional>
#include <vector>

#include "analysis/summary/summary.hpp"

namespace mesofit::analysis {

/// One of several searches.
struct FitStage {
  /// Their places in the study.
  std::vector<int> parameters;
  std::vector<int> experiments;
  int sets = 0;
  /// At its end: as FitSearch::history, and the values of all parameters.
  double misfit = 0;
  std::vector<double> values;
};

/// How the best fit was found.
struct FitSearch {
  bool converged = false;
  int budget = 0;
  /// As study::FitSettings.
  bool searches_globally = true;
  bool steps_in_subspace = false;
  /// Without the global search: how many Jacobians the descents took.
  int iterations = 0;
  /// The stored samples that it began with, and whether a network of them proposed a start.
  int stored_samples = 0;
  bool started_from_network = false;
  /// The root mean square of the weighted residuals, over the number of sets simulated, wherever it fell.
  Curve history;
  /// Empty unless the study has some. The history then goes through all, each with its own experiments.
  std::vector<FitStage> stages;
};

/// What the slopes of the curves at the best fit tell, besides each parameter's estimate.
struct FitErrors {
  /// In comparison points; 0 if the residuals are white.
  double correlation_length = 0;
  /// In the order and the units of the parameters.
  std::vector<std::vector<double>> covariance;
  /// How each parameter would change on the finer meshes, if there are any. The covariance allows for it.
  std::vector<double> mesh_shifts;
  std::vector<Combination> combinations;
  /// For each parameter: the bound that it ends on, if any; and whether it alone changes the curves.
  std::vector<std::optional<Side>> at_bound;
  std::vector<bool> has_effect;
};

struct FitSummary : Summary {
  FitSearch search;
  FitErrors linearised;
};

/// The most sets of values to simulate: the study's own number, or else the default for its models.
[[nodiscard]] int fit_budget(const study::Study& whole);

/// The most simulations that `fit` asks for at once.
[[nodiscard]] int fit_width(const study::Study& study);

/// Throws InputError if the study lacks something that `fit` needs.
void check_for_fit(const study::Study& study);

/// The posterior's mode on the models themselves, by an evolutionary search with Levenberg-Marquardt descents, and its
/// Laplace approximation from the slopes there. Samples of a design that the evaluator has stored give it a start.
/// Read the study with Overrides::holds_meshes, or a mesh that follows the parameters makes the curves rough.
///
/// Throws InputError, RunError or Interrupted.
[[nodiscard]] FitSummary fit(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer = {});

}  // namespace mesofit::analysis
