#include "analysis/fit/stages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/fit/search.hpp"
#include "analysis/study_part.hpp"

namespace mesofit::analysis {
namespace {

void append_history(const FitRuns& runs, int earlier_sets, Curve& history) {
  for (std::size_t i = 0; i < runs.history().x.size(); ++i) {
    history.x.push_back(earlier_sets + runs.history().x[i]);
    history.y.push_back(runs.history().y[i]);
  }
}

/// The errors are those of a minimum of the whole misfit. `plan` is the last stage's.
Findings check_last_stage(const study::Study& study, const SearchPlan& plan) {
  const study::FitStage& last = study.fit.stages.back();
  const Eigen::VectorXd in_whole = ParameterTransform(study.parameters).point_of(plan.start);
  const Eigen::VectorXd in_stage = plan.transform.point_of(plan.start);
  const auto is_at_end = [](double place) { return std::min(place, 1 - place) < 1e-3; };
  std::vector<int> stopped;
  for (int axis = 0; const int parameter : last.parameters) {
    if (is_at_end(in_stage[axis++]) && !is_at_end(in_whole[parameter])) {
      stopped.push_back(parameter);
    }
  }
  Findings findings;
  if (last.parameters.size() < study.parameters.size() || last.experiments.size() < study.experiments.size()) {
    findings.add(LastStageIsPartial{});
  } else if (!stopped.empty()) {
    findings.add(HeldByLastStage{stopped});
  }
  return findings;
}

void add_outcome(const SearchOutcome& outcome, StagedSearch& staged) {
  staged.search.converged = staged.search.converged && outcome.converged;
  staged.search.iterations += outcome.iterations;
  staged.search.stored_samples += outcome.stored_samples;
  staged.search.started_from_network = staged.search.started_from_network || outcome.started_from_network;
  staged.cost.training_seconds += outcome.training_seconds;
}

}  // namespace

StagedSearch search_in_stages(const Design& design, FitRuns& runs) {
  const study::Study& study = runs.study();
  const ParameterTransform whole(study.parameters);
  StagedSearch staged{{.converged = true,
                       .budget = fit_budget(study),
                       .searches_globally = study.fit.searches_globally,
                       .steps_in_subspace = study.fit.steps_in_subspace}};
  FitSearch& record = staged.search;
  SearchPlan plan{whole, study::nominal_values(study.parameters), record.budget - 2 * whole.dimensions()};
  if (study.fit.stages.empty()) {
    add_outcome(search_best_fit(plan, &design, runs), staged);
    record.history = runs.history();
    return staged;
  }

  // One set is kept for the last values on all experiments. What a stage does not spend goes to those after it.
  const int budget = plan.budget - 1;
  int shares_left = study.fit.search_dimensions(whole.dimensions());
  int spent = 0;
  std::vector<bool> is_fitted(study.parameters.size());
  for (const study::FitStage& stage : study.fit.stages) {
    const auto shares = static_cast<int>(stage.parameters.size()) + 1;
    plan.budget = static_cast<int>(std::int64_t{budget - spent} * shares / shares_left);
    shares_left -= shares;
    plan.transform = whole.part(stage.parameters, plan.start);
    for (const int parameter : stage.parameters) {
      if (stage.within && is_fitted[parameter]) {
        plan.transform.keep_near(parameter, *stage.within);
      }
      is_fitted[parameter] = true;
    }

    StudyPart part(study, stage.experiments, runs.evaluator());
    const Misfit misfit(part.study);
    FitRuns own(part.study, part.evaluator, misfit);
    const bool is_last_of_all = shares_left == 0 && stage.experiments.size() == study.experiments.size();
    FitRuns& searched = is_last_of_all ? runs : own;
    add_outcome(search_best_fit(plan, nullptr, searched), staged);
    append_history(searched, spent, record.history);
    spent += searched.count();
    staged.cost.reused += own.reused();
    staged.cost.run += own.count() - own.reused();
    if (searched.best().values.empty()) {
      throw RunError(
          fmt::format("no simulation of stage {} succeeded: {}", record.stages.size() + 1, searched.first_failure()));
    }
    plan.start = searched.best().values;
    record.stages.push_back(
        {stage.parameters, stage.experiments, searched.count(), searched.history().y.back(), plan.start});
  }
  std::ignore = runs.evaluate({plan.start});
  staged.findings = check_last_stage(study, plan);
  return staged;
}

}  // namespace mesofit::analysis
