#include <algorithm>
#include <tuple>

#include "workflows/design.hpp"

namespace mesofit::workflows {
namespace {

void check_for_sample(const study::Study& study) {
  const auto is_random = [](const study::Experiment& experiment) { return experiment.model->is_random(); };
  if (study.parameters.empty() && std::ranges::none_of(study.experiments, is_random)) {
    throw InputError({study.file.string()}, "all samples would be the same",
                     "give a parameter a range, as E = { min = 20000, max = 40000 }, or use simulate");
  }
}

void run_sample(const Job& job, report::Result& result) {
  std::ignore = run_design(job, 1, result);
}

}  // namespace

const Workflow sample_workflow{"sample", "Run the Latin-hypercube design into the store", check_for_sample,
                               design_width, run_sample};

}  // namespace mesofit::workflows
