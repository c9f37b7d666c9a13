#include "analysis/requirements.hpp"

#include <fmt/format.h>

#include "inference/identification.hpp"

namespace mesofit::analysis {

void check_variation(const study::Study& study) {
  if (study.parameters.empty() && !study.is_random()) {
    throw InputError({study.file.string()}, "all samples would be the same",
                     "give a parameter a range, as E = { min = 20000, max = 40000 }, or use simulate");
  }
}

void check_has_parameters(const study::Study& study, std::string_view analysis) {
  if (study.parameters.empty()) {
    throw InputError({study.file.string()}, fmt::format("there is no parameter to {}", analysis),
                     "give one a range under [parameters], as E = { min = 20000, max = 40000 }");
  }
}

void check_has_data(const study::Study& study, std::string_view analysis) {
  for (const study::Experiment& experiment : study.experiments) {
    const bool has_value = study.has_value_of(experiment);
    for (const study::Comparison& comparison : experiment.comparisons) {
      // Beside a field, a curve without comparison points is only drawn. One that a value needs is not compared.
      if (!comparison.data && !has_value && (experiment.fields.empty() || !comparison.at.empty())) {
        throw InputError(comparison.where, fmt::format("{} needs a measurement for every curve", analysis),
                         fmt::format("name one with the key file under [[experiments.{}.curves]]", experiment.name));
      }
    }
  }
}

void check_learnable(const study::Study& study) {
  check_has_parameters(study, "identify");
  if (study.samples < inference::least_simulations) {
    throw InputError({.file = study.file.string(), .key = "run.samples or --samples"},
                     fmt::format("{} samples are too few to learn from", study.samples),
                     fmt::format("use {} at least; 30 for each parameter serve well", inference::least_simulations));
  }
}

}  // namespace mesofit::analysis
