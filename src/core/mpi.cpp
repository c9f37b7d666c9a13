#include "core/mpi.hpp"

#include <string>

#include "core/error.hpp"

namespace mesofit {

MpiEnvironment::MpiEnvironment() {
  MPI_Init(nullptr, nullptr);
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

void fail_together(MPI_Comm communicator, const std::function<void()>& work) {
  const int nobody = size_of(communicator);
  int culprit = nobody;
  std::string reason;
  try {
    work();
  } catch (const std::exception& error) {
    culprit = rank_in(communicator);
    reason = error.what();
  }
  MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, communicator);
  if (culprit == nobody) {
    return;
  }
  auto length = static_cast<int>(reason.size());
  MPI_Bcast(&length, 1, MPI_INT, culprit, communicator);
  reason.resize(length);
  MPI_Bcast(reason.data(), length, MPI_CHAR, culprit, communicator);
  throw SimulationFailure(reason);
}

}  // namespace mesofit
