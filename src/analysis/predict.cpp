#include "analysis/predict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/compare/responses.hpp"
#include "analysis/predict/bands.hpp"
#include "analysis/predict/new_specimens.hpp"
#include "analysis/study_part.hpp"

namespace mesofit::analysis {
namespace {

/// Beside a calibration, a costly experiment gets half as many simulations as the design has.
int simulations_to_predict(const study::Study& study, int experiment) {
  return study.experiments[experiment].model->is_quick() ? 600 : std::clamp(study.samples / 2, 30, 100);
}

/// Returns how many of the simulations were stored.
int add_prediction(const study::Study& study, int index, const Knowledge& knowledge, int count, Evaluator& evaluator,
                   Summary& summary) {
  constexpr std::size_t least_usable = 10;
  const study::Experiment& experiment = study.experiments[index];
  const Seed seed = derive_seed(derive_seed(study.seed, "prediction"), experiment.name);
  const std::vector<NewSpecimen> specimens = draw_specimens(study, knowledge, count, seed);
  std::vector<Request> requests;
  requests.reserve(specimens.size());
  for (const NewSpecimen& specimen : specimens) {
    requests.push_back(
        {index, {specimen.own.begin(), specimen.own.end()}, derive_seed(seed, "specimen", requests.size())});
  }
  const auto stored =
      std::ranges::count_if(requests, [&](const Request& own) { return evaluator.stored(own) != nullptr; });

  // A prediction that fails must not cost the calibration, so its failures are this function's affair.
  const std::string activity = "prediction of " + experiment.name;
  const Series series(evaluator, activity, count);
  SimulatedSpecimens usable;
  FailedPredictions failed{.experiment = experiment.name, .total = count};
  for (std::size_t i = 0; Response & response : evaluator.evaluate(requests, activity)) {
    summary.cost.simulation_seconds += response.seconds;
    if (const std::string failure = failure_of(experiment, response); failure.empty()) {
      usable.specimens.push_back(specimens[i]);
      usable.responses.push_back(std::move(response));
    } else if (failed.count++ == 0) {
      failed.reason = failure;
    }
    ++i;
  }
  failed.is_lost = usable.responses.size() < least_usable || 2 * failed.count > count;
  if (failed.count > 0) {
    summary.findings.add(failed);
  }
  if (!failed.is_lost) {
    summary.predictions.push_back(prediction_from(study, experiment, usable, knowledge.errors, seed));
  }
  return static_cast<int>(stored);
}

}  // namespace

Knowledge knowledge_of(const Summary& summary) {
  Knowledge knowledge{.errors = summary.errors.value()};
  for (const ParameterResult& parameter : summary.parameters) {
    const std::vector<double>& draws = parameter.posterior.value().draws;
    knowledge.draws.resize(draws.size());
    for (std::size_t i = 0; i < draws.size(); ++i) {
      knowledge.draws[i].push_back(draws[i]);
    }
  }
  return knowledge;
}

void check_for_predictions(const study::Study& study) {
  const std::size_t fitted = study.fitted_experiments().size();
  if (fitted == 0) {
    throw InputError({.file = study.file.string(), .key = "experiments"},
                     "every experiment is to be predicted, and none fitted",
                     "take the key role out of one, or use mesofit predict with the posterior of another study");
  }
  if (study.cross_validates && fitted < 2) {
    throw InputError({.file = study.file.string(), .key = "--cross-validate"},
                     "there is only one fitted experiment, and no other to predict it from",
                     "add one, which may be another specimen of the same test, or leave out the flag");
  }
}

void add_predictions(const study::Study& study, Evaluator& evaluator, const Calibration& calibrate, Summary& summary) {
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    const bool is_fitted = !study.experiments[index].is_predicted;
    if (is_fitted && !study.cross_validates) {
      continue;
    }
    std::vector<int> others = study.fitted_experiments();
    std::erase(others, index);
    StudyPart rest(study, others, evaluator);
    const Knowledge knowledge = is_fitted ? calibrate(rest.study, rest.evaluator) : knowledge_of(summary);
    const int count = simulations_to_predict(study, index);
    add_prediction(study, index, knowledge, count, evaluator, summary);
    summary.cost.predictions += count;
    if (!summary.predictions.empty() && summary.predictions.back().name == study.experiments[index].name) {
      summary.predictions.back().is_cross_validated = is_fitted;
    }
  }
}

Summary predict(const study::Study& study, Evaluator& evaluator, const Knowledge& knowledge) {
  Summary summary = summary_of_study(study);
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    const int stored = add_prediction(study, index, knowledge, study.samples, evaluator, summary);
    summary.cost.reused += stored;
    summary.cost.run += study.samples - stored;
  }
  for (const FailedPredictions& failed : summary.findings.of_kind<FailedPredictions>()) {
    summary.cost.failed += failed.count;
    if (summary.predictions.empty()) {
      throw RunError(fmt::format("{} of {} simulations of {} failed, so nothing can be predicted. The first: {}",
                                 failed.count, failed.total, failed.experiment, failed.reason));
    }
  }
  return summary;
}

}  // namespace mesofit::analysis
