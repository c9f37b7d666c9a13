#pragma once

#include <vector>

#include "analysis/predict/new_specimens.hpp"
#include "study/study.hpp"

namespace mesofit::analysis {

/// Each has its usable response.
struct SimulatedSpecimens {
  std::vector<NewSpecimen> specimens;
  std::vector<Response> responses;
};

/// The bands of an experiment's peak, curves and values, held against its data if it has any.
[[nodiscard]] Prediction prediction_from(const study::Study& study, const study::Experiment& experiment,
                                         const SimulatedSpecimens& simulated, const CarriedErrors& errors, Seed seed);

}  // namespace mesofit::analysis
