#include "workflows/fit_stages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "workflows/fit_search.hpp"

namespace mesofit::workflows {
namespace {

/// The study with only a stage's experiments. A law through the peaks needs all of its beams.
study::Study study_of_stage(const study::Study& whole, const study::FitStage& stage) {
  study::Study part = whole;
  part.experiments.clear();
  for (const int experiment : stage.experiments) {
    part.experiments.push_back(whole.experiments[experiment]);
  }
  if (part.experiments.size() < whole.experiments.size() && whole.fit.peaks != study::PeakTerm::data) {
    part.fit.peaks = study::PeakTerm::none;
  }
  return part;
}

void append_history(const FitRuns& runs, int earlier_sets, Curve& history) {
  for (std::size_t i = 0; i < runs.history().x.size(); ++i) {
    history.x.push_back(earlier_sets + runs.history().x[i]);
    history.y.push_back(runs.history().y[i]);
  }
}

/// The errors are those of a minimum of the whole misfit. `plan` is the last stage's.
void warn_if_held(const study::Study& study, const SearchPlan& plan, report::Result& result) {
  const study::FitStage& last = study.fit.stages.back();
  const Eigen::VectorXd in_whole = Chart(study.parameters).point_of(plan.start);
  const Eigen::VectorXd in_stage = plan.chart.point_of(plan.start);
  const auto is_at_end = [](double place) { return std::min(place, 1 - place) < 1e-3; };
  std::vector<std::string> stopped;
  for (int axis = 0; const int parameter : last.parameters) {
    if (is_at_end(in_stage[axis++]) && !is_at_end(in_whole[parameter])) {
      stopped.push_back(study.parameters[parameter].name);
    }
  }
  if (last.parameters.size() < study.parameters.size() || last.experiments.size() < study.experiments.size()) {
    result.warnings.push_back({"held-by-stages",
                               "The last stage does not fit all parameters to all experiments, so the "
                               "intervals may miss the best values. End with a [[fit.stages]] that has no keys."});
  } else if (!stopped.empty()) {
    result.warnings.push_back(
        {"held-by-stages", fmt::format("The last stage's key within has stopped {}, so the intervals "
                                       "may miss the best values. Widen it, or leave it out.",
                                       fmt::join(stopped, ", "))});
  }
}

}  // namespace

void search_in_stages(const Job& job, const Design& design, FitRuns& runs, report::Result& result) {
  const study::Study& study = job.study;
  const Chart whole(study.parameters);
  report::Fit& fit = *result.fit;
  SearchPlan plan{whole, study::nominal_values(study.parameters), fit.budget - 2 * whole.dimensions()};
  if (study.fit.stages.empty()) {
    fit.converged = search_best_fit(job, plan, &design, runs, result);
    fit.history = runs.history();
    return;
  }

  // One set is kept for the last values on all experiments. What a stage does not spend goes to those after it.
  const int budget = plan.budget - 1;
  int shares_left = study.fit.search_dimensions(whole.dimensions());
  int spent = 0;
  std::vector<bool> is_fitted(study.parameters.size());
  fit.converged = true;
  for (const study::FitStage& stage : study.fit.stages) {
    const auto shares = static_cast<int>(stage.parameters.size()) + 1;
    plan.budget = static_cast<int>(std::int64_t{budget - spent} * shares / shares_left);
    shares_left -= shares;
    plan.chart = whole.part(stage.parameters, plan.start);
    for (const int parameter : stage.parameters) {
      if (stage.within && is_fitted[parameter]) {
        plan.chart.keep_near(parameter, *stage.within);
      }
      is_fitted[parameter] = true;
    }

    const study::Study part = study_of_stage(study, stage);
    const Job of_stage{part, job.out, job.evaluator, job.store};
    const Misfit misfit(part);
    FitRuns own(of_stage, misfit, stage.experiments);
    const bool is_last_of_all = shares_left == 0 && part.experiments.size() == study.experiments.size();
    FitRuns& searched = is_last_of_all ? runs : own;
    const bool converged = search_best_fit(of_stage, plan, nullptr, searched, result);
    append_history(searched, spent, fit.history);
    spent += searched.count();
    result.cost.reused += own.reused();
    result.cost.run += own.count() - own.reused();
    fit.converged = fit.converged && converged;
    if (searched.best().values.empty()) {
      throw RunError(
          fmt::format("no simulation of stage {} succeeded: {}", fit.stages.size() + 1, searched.first_failure()));
    }
    plan.start = searched.best().values;
    fit.stages.push_back(
        {stage.parameters, stage.experiments, searched.count(), searched.history().y.back(), plan.start});
  }
  std::ignore = runs.evaluate({plan.start});
  warn_if_held(study, plan, result);
}

}  // namespace mesofit::workflows
