#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

/// What lets a user type `mesofit identify study.toml` and get all cores.
namespace mesofit::farm {

/// Whether this process is a rank that mpirun, srun or `launch` has started.
[[nodiscard]] bool was_launched();

/// Throws InputError if a launcher has started several ranks, and each is a world of its own. That is what the launcher
/// of another MPI does. Returns false, without an error, on all but the first of them. Call it once MPI runs.
[[nodiscard]] bool check_launcher(MPI_Comm ranks);

/// Runs this program with these arguments on this machine's ranks, and returns its exit status. One rank needs no
/// launcher: a child process calls `alone`.
///
/// A stop signal is passed on so that the ranks can end in order; a second one ends them at once. They also end if this
/// process is killed. After a crash that left a note in `out` they are started again. Throws RunError after another.
[[nodiscard]] int launch(int ranks, const std::vector<std::string>& arguments, const std::function<int()>& alone,
                         const std::filesystem::path& out);

/// Call before MPI starts. Keeps BLAS and OpenMP to one thread unless the environment asks for more.
void prepare_rank();

/// The same for a process that starts MPI by itself, without `launch`.
void prepare_lone_rank();

/// Whether the user's standard error is a terminal, which a launched rank cannot see for itself.
[[nodiscard]] bool user_has_terminal();

}  // namespace mesofit::farm
