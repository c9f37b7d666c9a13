#include "workflows/mesh_error.hpp"

#include <fmt/format.h>

#include "workflows/responses.hpp"

namespace mesofit::workflows {

std::optional<Eigen::VectorXd> change_on_finer_meshes(const Job& job, const FitRuns& runs, const FitRuns::Best& best,
                                                      report::Result& result) {
  const std::vector<study::Experiment>& experiments = job.study.experiments;
  std::vector<Request> requests = runs.requests_for(best.values);
  int next = static_cast<int>(experiments.size());
  for (std::size_t index = 0; index < experiments.size(); ++index) {
    if (experiments[index].finer) {
      requests[index].experiment = next++;
    } else if (!experiments[index].fields.empty() && !experiments[index].fields[0].data->is_balance) {
      result.notices.push_back(
          fmt::format("The errors leave out that of the mesh of {}, which beside a field's little noise may be "
                      "the largest. Its key finer_mesh takes that in.",
                      experiments[index].name));
    }
  }
  if (next == std::ssize(experiments)) {
    return std::nullopt;
  }
  const std::vector<Response> responses = job.evaluator.evaluate(requests, "finer mesh");
  for (std::size_t index = 0; index < experiments.size(); ++index) {
    if (const std::string failure = failure_of(experiments[index], responses[index]); !failure.empty()) {
      result.warnings.push_back(
          {"failed-finer-mesh",
           fmt::format("Experiment {} failed on its finer mesh: {}. The errors leave out those of all meshes.",
                       experiments[index].name, failure)});
      return std::nullopt;
    }
    result.cost.checks += experiments[index].finer ? 1 : 0;
  }
  return runs.misfit().residuals(best.values, responses) - best.residuals;
}

}  // namespace mesofit::workflows
