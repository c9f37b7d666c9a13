#include <fmt/format.h>

#include <chrono>

#include "learning/identification.hpp"
#include "workflows/checked_fit.hpp"
#include "workflows/design.hpp"
#include "workflows/estimates.hpp"
#include "workflows/failures.hpp"
#include "workflows/observations.hpp"

namespace mesofit::workflows {
namespace {

void check_for_identify(const study::Study& study) {
  if (study.parameters.empty()) {
    throw InputError({study.file.string()}, "there is no parameter to identify",
                     "give one a range under [parameters], as E = { min = 20000, max = 40000 }");
  }
  if (study.samples < learning::least_simulations) {
    throw InputError({.file = study.file.string(), .key = "run.samples"},
                     fmt::format("{} samples are too few to learn from", study.samples),
                     fmt::format("use {} at least; 30 for each parameter serve well", learning::least_simulations));
  }
  for (const study::Experiment& experiment : study.experiments) {
    for (const study::Comparison& comparison : experiment.comparisons) {
      if (!comparison.data) {
        throw InputError(comparison.where, "identify needs a measurement for every curve",
                         fmt::format("name one with the key file under [[experiments.{}.curves]]", experiment.name));
      }
    }
  }
}

void run_identify(const Job& job, report::Result& result) {
  const Design design = run_design(job, learning::least_simulations, result);

  const auto start = std::chrono::steady_clock::now();
  const learning::IdentificationOptions options{.seed = derive_seed(job.study.seed, "networks")};
  const auto identification = learning::identify(simulations_of(job.study, design), measurement_of(job.study), options);
  result.cost.training_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

  warn_of_failures_near(identification.posterior.draws, design, result);

  const CheckedFit fit = check_best_fit(job, identification, options, result.cost);
  report_estimates(job.study, identification, fit.point, result);
  report_fit(job, fit, identification.models->forward, result);
}

}  // namespace

const Workflow identify_workflow{"identify", "Find the parameters, with error bars, from measured curves",
                                 check_for_identify, design_width, run_identify};

}  // namespace mesofit::workflows
