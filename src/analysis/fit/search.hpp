#pragma once

#include <vector>

#include "analysis/compare/formulas.hpp"
#include "analysis/design/design.hpp"
#include "analysis/fit.hpp"
#include "analysis/fit/runs.hpp"
#include "search/levenberg_marquardt.hpp"

namespace mesofit::analysis {

/// Of the evolutionary search: the study's own, or else the default for its models.
[[nodiscard]] int fit_population(const study::Study& study, int dimensions, int budget);

/// How a descent steps on the study's models.
[[nodiscard]] search::LevenbergMarquardtOptions descent_for(const study::Study& study, const Misfit& misfit);

/// The samples that earlier analyses have left with the evaluator. It simulates nothing.
[[nodiscard]] Design stored_design(const study::Study& whole, Evaluator& evaluator);

struct SearchPlan {
  ParameterTransform transform;
  std::vector<double> start;
  /// In sets of values.
  int budget = 0;
};

/// The first four are as in FitSearch.
struct SearchOutcome {
  bool converged = false;
  int iterations = 0;
  int stored_samples = 0;
  bool started_from_network = false;
  double training_seconds = 0;
};

/// Leaves the best point in `runs`. If there is a `design`, the search begins with its samples.
[[nodiscard]] SearchOutcome search_best_fit(const SearchPlan& plan, const Design* design, FitRuns& runs);

}  // namespace mesofit::analysis
