#include "study/workload.hpp"

#include <functional>

#include "models/command_model.hpp"
#include "study/checks/memory.hpp"

namespace mesofit::study {

farm::Workload workload_of(const Study& study, const std::filesystem::path& out) {
  farm::Workload workload{.timeout = study.timeout,
                          .out = out,
                          .retry_failed = study.retry_failed,
                          .seconds_between_checkpoints = study.checkpoint,
                          .bytes_a_rank = bytes_a_rank(study)};
  for (const bool is_finer : {false, true}) {
    for (const Experiment& own : study.experiments) {
      if (const Experiment* experiment = is_finer ? own.finer.get() : &own) {
        workload.experiments.push_back(
            {experiment->model, experiment->abscissae, store::identity_of(experiment->definition)});
        if (const models::CommandModel* command = models::as_command(*experiment->model)) {
          workload.experiments.back().why_outdated = std::bind_front(&models::CommandModel::why_outdated, command);
        }
      }
    }
  }
  return workload;
}

}  // namespace mesofit::study
