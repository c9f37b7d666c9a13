#include "study/checks/memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "core/machine.hpp"

namespace mesofit::study {

void check_memory(const Entry& document, const Study& study) {
  const int ranks = study.ranks_per_simulation;
  const bool is_for_cluster =
      document.find("slurm") || !study.slurm.requests.empty() || std::getenv("SLURM_JOB_ID") != nullptr;
  const double room = study.memory.value_or(available_bytes() / (is_for_cluster ? 1 : ranks));
  for (const Experiment& own : study.experiments) {
    const Experiment& experiment = own.finer ? *own.finer : own;
    if (experiment.size && experiment.size->bytes_a_rank(ranks) > room) {
      document.at("experiments")
          .at(experiment.name)
          .at(own.finer ? "finer_mesh" : "mesh")
          .refuse(fmt::format("about {:.2g} unknowns need {:.2g} GB a rank in a team of {}, and {} {:.2g} GB",
                              experiment.size->unknowns, experiment.size->bytes_a_rank(ranks) / 1e9, ranks,
                              study.memory ? "run.memory allows" : "this machine leaves each", room / 1e9),
                  fmt::format("use larger {}elements{}; or on a cluster, raise run.ranks_per_simulation and give a "
                              "rank's GB as run.memory",
                              experiment.size->is_quadratic ? "or linear " : "",
                              experiment.size->solver == fem::SolverKind::multigrid ||
                                      experiment.size->unknowns > fem::multigrid_crossover
                                  ? ""
                                  : ", or solver.linear = 'multigrid'"));
    }
  }
}

double bytes_a_rank(const Study& study) {
  double bytes = 0;
  for (const Experiment& experiment : study.experiments) {
    bytes = std::max(bytes, experiment.size ? experiment.size->bytes_a_rank(study.ranks_per_simulation) : 0);
  }
  return bytes;
}

int teams_that_fit(const Study& study) {
  constexpr double more_than_any_cores = 1e6;
  const double teams = available_bytes() / (study.ranks_per_simulation * bytes_a_rank(study));
  return static_cast<int>(std::clamp(teams, 1.0, more_than_any_cores));
}

}  // namespace mesofit::study
