#include <tuple>

#include "workflows/design.hpp"
#include "workflows/design_points.hpp"
#include "workflows/requirements.hpp"

namespace mesofit::workflows {
namespace {

void run_sample(const Job& job, report::Result& result) {
  std::ignore = run_design(job, 1, result);
}

}  // namespace

const Workflow sample_workflow{.name = "sample",
                               .summary = "Run the design into the store",
                               .check = check_variation,
                               .width = design_width,
                               .run = run_sample,
                               .has_design = true};

}  // namespace mesofit::workflows
