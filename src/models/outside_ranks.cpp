#include "models/outside_ranks.hpp"

#include <algorithm>
#include <array>

#include "core/mpi.hpp"

namespace mesofit::models {
namespace {

bool is_free_of_launcher(std::string_view name) {
  const auto opens = [name](std::string_view prefix) { return name.starts_with(prefix); };
  return std::ranges::none_of(std::array{"OMPI_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "HYDRA_", "HYDI_", "MPI_LOCAL",
                                         "SLURM_", "MESOFIT_LAUNCHED"},
                              opens) ||
         opens("OMPI_ALLOW_RUN_AS_ROOT") || name == "SLURM_CONF";
}

cpu_set_t cores_on_node(MPI_Comm team) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  sched_getaffinity(0, sizeof cores, &cores);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(team, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, node);
  MPI_Comm_free(&node);
  return cores;
}

}  // namespace

ShellCommand shell_for_team(MPI_Comm team) {
  return {.variables = {{"OMPI_MCA_hwloc_base_binding_policy", "none"},
                        {"PRTE_MCA_hwloc_default_binding_policy", "none"},
                        {"I_MPI_PIN", "0"}},
          .inherits = is_free_of_launcher,
          .cores = size_of(team) > 1 ? std::optional(cores_on_node(team)) : std::nullopt};
}

}  // namespace mesofit::models
