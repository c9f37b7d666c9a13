#include <fmt/format.h>

#include <cmath>

#include "commands/wording/wording.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::commands {

Message Wording::operator()(const analysis::OneSpecimen& found) const {
  return {"one-specimen", fmt::format("Experiment {}: its specimen is random, and fit keeps the one that this seed "
                                      "draws. The errors leave out how much others differ; identify includes that.",
                                      experiment(found.experiment))};
}

Message Wording::operator()(const analysis::BudgetSpent& found) const {
  return {"budget-spent",
          fmt::format("The budget of {} sets of values ended the search, so there may be a better fit. Run again with "
                      "a larger --budget; what was simulated is kept.",
                      found.budget),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::LastStageIsPartial& /*found*/) const {
  return {"held-by-stages",
          "The last stage does not fit all parameters to all experiments, so the intervals may miss the best values. "
          "End with a [[fit.stages]] that has no keys."};
}

Message Wording::operator()(const analysis::HeldByLastStage& found) const {
  return {"held-by-stages", fmt::format("The last stage's key within has stopped {}, so the intervals may miss the "
                                        "best values. Widen it, or leave it out.",
                                        parameters(found.parameters))};
}

Message Wording::operator()(const analysis::CurveMissed& found) const {
  const study::Comparison& curve = study.experiments[found.experiment].comparisons[found.curve];
  const std::string account = fmt::format(
      "Experiment {}: the best fit's {} misses the data by {} of their peak in the mean, where the noise is {}. At the "
      "compared points its peak is {} too {}, and it is furthest off at {} = {:.3g}.",
      experiment(found.experiment), curve.y, report::percent(found.rms), report::percent(found.noise),
      report::percent(std::abs(found.peak_error)), found.peak_error > 0 ? "high" : "low", curve.x, found.worst_x);
  if (found.is_gross) {
    return {"data-outside-model",
            account + " Check the units, the set-up and the bounds, or give the search more patience.", Gravity::alarm};
  }
  return {"systematic-misfit", account +
                                   " That is a limit of the model, or more noise than stated. The errors allow for it, "
                                   "but the values belong to this law. To give the peak more weight, see fit.peaks."};
}

Message Wording::operator()(const analysis::FieldMissed& found) const {
  const analysis::MeasuredField& field = summary.experiments[found.experiment].fields[found.field];
  const std::string account = fmt::format(
      "Experiment {}: the best fit misses the {} by {:.3g} {} in the mean, where the noise is {:.3g} and their own "
      "size {:.3g}.",
      experiment(found.experiment), field.name_of(found.of_loads), found.misfit.rms, field.unit_of(found.of_loads),
      found.misfit.noise, found.misfit.size);
  if (found.is_gross) {
    return {"data-outside-model", account + " Check the alignment, the record and its times, the units and the bounds.",
            Gravity::alarm};
  }
  return {"systematic-misfit",
          account + " That is a limit of the model, or more noise than stated; see the residuals."};
}

Message Wording::operator()(const analysis::FailsBesideBestFit& found) const {
  if (!found.side) {
    return {"no-derivative", fmt::format("The model fails to both sides of the best {}, so its error is not known. "
                                         "Mend the failures, and run again with --retry-failed.",
                                         parameter(found.parameter))};
  }
  return {"failures-near-answer",
          fmt::format("The model fails just {} the best {}. That may have stopped the search, as a bound would. Mend "
                      "the failures, and run again with --retry-failed.",
                      found.side == analysis::Side::lower ? "below" : "above", parameter(found.parameter))};
}

Message Wording::operator()(const analysis::BestFitAtBound& found) const {
  return {"estimate-at-bound",
          fmt::format("{} ends on its {} bound, {:.6g}: the data ask for a value beyond it. Widen the range if that "
                      "makes sense; if not, the model is at its limit. The other estimates make up for it.",
                      parameter(found.parameter), found.side == analysis::Side::lower ? "lower" : "upper",
                      summary.parameters[found.parameter].posterior->estimate)};
}

Message Wording::operator()(const analysis::TradeOff& found) const {
  return {"trade-off", fmt::format("{} This leaves {} open, or at the mercy of a small systematic error. Add another "
                                   "kind or size of test, or make one of them a constant.",
                                   report::combination_in_words(summary, found.combination),
                                   report::listed(report::names_of(study.parameters, found.open), "parameter"))};
}

Message Wording::operator()(const analysis::NoEffect& found) const {
  return {"no-effect", fmt::format("Near the best fit, {} has no effect on the compared curves beside their noise, so "
                                   "its value means nothing. Make it a constant, or add a test that it shapes.",
                                   parameter(found.parameter))};
}

Message Wording::operator()(const analysis::NotIdentifiable& found) const {
  return {"not-identifiable", fmt::format("The data leave {} open: other parameters can make up for what it does. Add "
                                          "another kind or size of test, or make it a constant.",
                                          parameter(found.parameter))};
}

Message Wording::operator()(const analysis::MeshErrorLeftOut& found) const {
  return {"",
          fmt::format("The errors leave out that of the mesh of {}, which beside a field's little noise may be the "
                      "largest. Its key finer_mesh takes that in.",
                      experiment(found.experiment)),
          Gravity::notice};
}

Message Wording::operator()(const analysis::FinerMeshFailed& found) const {
  return {"failed-finer-mesh",
          fmt::format("Experiment {} failed on its finer mesh: {}. The errors leave out those of all meshes.",
                      experiment(found.experiment), found.reason)};
}

}  // namespace mesofit::commands
