#include <tuple>

#include "workflows/design.hpp"

namespace mesofit::workflows {
namespace {

void run_sample(const Job& job, report::Result& result) {
  std::ignore = run_design(job, 1, result);
}

}  // namespace

const Workflow sample_workflow{"sample", "Run the design into the store", check_variation, design_width, run_sample};

}  // namespace mesofit::workflows
