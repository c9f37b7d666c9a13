#include "core/mpi.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <string>

#include "core/error.hpp"
#include "core/patience.hpp"

namespace mesofit {
namespace {

constexpr std::size_t longest_message = 1 << 30;

}  // namespace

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

void on_first_rank(MPI_Comm communicator, const std::function<void()>& work) {
  fail_together(communicator, [&] {
    if (rank_in(communicator) == 0) {
      work();
    }
  });
}

void send_bytes(const std::string& bytes, int to, MPI_Comm communicator) {
  const std::uint64_t size = bytes.size();
  MPI_Send(&size, 1, MPI_UINT64_T, to, 0, communicator);
  for (std::size_t sent = 0; sent < size; sent += longest_message) {
    MPI_Send(&bytes[sent], static_cast<int>(std::min(longest_message, size - sent)), MPI_BYTE, to, 0, communicator);
  }
}

std::string receive_bytes(int from, MPI_Comm communicator) {
  std::uint64_t size = 0;
  MPI_Recv(&size, 1, MPI_UINT64_T, from, 0, communicator, MPI_STATUS_IGNORE);
  std::string bytes(size, '\0');
  for (std::size_t got = 0; got < size; got += longest_message) {
    MPI_Recv(&bytes[got], static_cast<int>(std::min(longest_message, size - got)), MPI_BYTE, from, 0, communicator,
             MPI_STATUS_IGNORE);
  }
  return bytes;
}

void broadcast_bytes(std::string& bytes, MPI_Comm communicator) {
  auto size = static_cast<int>(bytes.size());
  MPI_Bcast(&size, 1, MPI_INT, 0, communicator);
  bytes.resize(size);
  MPI_Bcast(bytes.data(), size, MPI_BYTE, 0, communicator);
}

std::vector<std::vector<double>> exchange_lists(std::vector<std::vector<double>> lists, MPI_Comm communicator) {
  const int ranks = size_of(communicator);
  if (ranks == 1) {
    return lists;
  }
  std::vector<int> counts(ranks);
  std::ranges::transform(lists, counts.begin(), [](const auto& list) { return static_cast<int>(list.size()); });
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
  std::vector<std::vector<double>> received(ranks);
  std::vector<MPI_Request> requests(2 * lists.size(), MPI_REQUEST_NULL);
  for (int rank = 0; rank < ranks; ++rank) {
    received[rank].resize(counts[rank]);
    if (counts[rank] > 0) {
      MPI_Irecv(received[rank].data(), counts[rank], MPI_DOUBLE, rank, 1, communicator, &requests[rank]);
    }
    if (const auto count = static_cast<int>(lists[rank].size()); count > 0) {
      MPI_Isend(lists[rank].data(), count, MPI_DOUBLE, rank, 1, communicator, &requests[ranks + rank]);
    }
  }
  MPI_Waitall(2 * ranks, requests.data(), MPI_STATUSES_IGNORE);
  return received;
}

RankTally::RankTally(std::int64_t count, MPI_Comm communicator) {
  MPI_Scan(&count, &before, 1, MPI_INT64_T, MPI_SUM, communicator);
  before -= count;
  MPI_Allreduce(&count, &total, 1, MPI_INT64_T, MPI_SUM, communicator);
}

}  // namespace mesofit
