#include "core/mpi.hpp"

#include <array>
#include <new>
#include <string>

#include "core/error.hpp"
#include "core/patience.hpp"

namespace mesofit {

MpiEnvironment::MpiEnvironment() {
  // The master has a second thread, which never calls MPI.
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
}

MpiEnvironment::~MpiEnvironment() {
  MPI_Finalize();
}

int rank_in(MPI_Comm communicator) {
  int rank = 0;
  MPI_Comm_rank(communicator, &rank);
  return rank;
}

int size_of(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  return size;
}

void sleep_until_done(MPI_Request& request) {
  sleep_until([&] {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
}

void fail_together(MPI_Comm communicator, const std::function<void()>& work) {
  const int nobody = size_of(communicator);
  int culprit = nobody;
  std::string reason;
  bool of_machine = false;
  try {
    work();
  } catch (const std::exception& error) {
    culprit = rank_in(communicator);
    reason = error.what();
    of_machine =
        dynamic_cast<const std::bad_alloc*>(&error) != nullptr || dynamic_cast<const RunError*>(&error) != nullptr;
  }
  MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, communicator);
  if (culprit == nobody) {
    return;
  }
  std::array head{static_cast<int>(reason.size()), of_machine ? 1 : 0};
  MPI_Bcast(head.data(), head.size(), MPI_INT, culprit, communicator);
  reason.resize(head[0]);
  MPI_Bcast(reason.data(), head[0], MPI_CHAR, culprit, communicator);
  if (head[1] != 0) {
    throw MachineFailure(reason);
  }
  throw SimulationFailure(reason);
}

}  // namespace mesofit
