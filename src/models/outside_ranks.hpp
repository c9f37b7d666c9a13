#pragma once

#include <mpi.h>

#include "core/shell.hpp"

namespace mesofit::models {

/// The surroundings in which an outside program can start ranks of its own. It sees nothing of mesofit's launcher or of
/// SLURM, may use the cores that the team has on the first rank's node, and does not bind its ranks: every launcher
/// would begin at the same core. Collective.
[[nodiscard]] ShellCommand shell_for_team(MPI_Comm team);

}  // namespace mesofit::models
