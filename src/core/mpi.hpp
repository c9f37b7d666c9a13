#pragma once

#include <mpi.h>

#include <functional>

namespace mesofit {

/// Starts MPI and ends it. One for the whole program.
class MpiEnvironment {
 public:
  MpiEnvironment();
  MpiEnvironment(const MpiEnvironment&) = delete;
  MpiEnvironment& operator=(const MpiEnvironment&) = delete;
  ~MpiEnvironment();
};

[[nodiscard]] int rank_in(MPI_Comm communicator);
[[nodiscard]] int size_of(MPI_Comm communicator);

/// As MPI_Wait, which spins, but leaving the core to others.
void sleep_until_done(MPI_Request& request);

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw SimulationFailure with the
/// reason of the lowest such rank, so that none is left waiting in the next collective call. For a RunError or a lack
/// of memory it is a MachineFailure. Collective.
void fail_together(MPI_Comm communicator, const std::function<void()>& work);

}  // namespace mesofit
