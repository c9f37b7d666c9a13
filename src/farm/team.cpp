#include "farm/team.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "core/mpi.hpp"
#include "farm/crash_notes.hpp"
#include "farm/task.hpp"

namespace mesofit::farm {
namespace {

/// Whether each flag is set on any rank. Those that have nothing to do while an outside program runs sleep in here.
std::array<int, 2> agree_on(std::array<int, 2> flags, MPI_Comm team) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, flags.data(), static_cast<int>(flags.size()), MPI_INT, MPI_MAX, team, &request);
  sleep_until_done(request);
  return flags;
}

}  // namespace

Team::Team(MPI_Comm ranks, const Layout& layout, const Mailbox& mailbox, const Workload& workload,
           const std::atomic<bool>& stop)
    : mailbox_(mailbox),
      workload_(workload),
      stop_(stop),
      rank_among_all_(rank_in(ranks)),
      has_master_(!layout.master_computes()) {
  MPI_Comm_split(ranks, layout.team_of(rank_among_all_).value_or(MPI_UNDEFINED), rank_among_all_, &communicator_);
  std::int64_t now = std::chrono::system_clock::now().time_since_epoch().count();
  MPI_Bcast(&now, 1, MPI_INT64_T, 0, ranks);
  run_ = fmt::format("{:x}", now);
}

Team::~Team() {
  if (communicator_ != MPI_COMM_NULL) {
    MPI_Comm_free(&communicator_);
  }
}

std::filesystem::path Team::crash_note_for(const Request& request) const {
  return crash_note_of(workload_.out, workload_.name_of(request), run_);
}

Reply Team::simulate(const Request& request) const {
  // Models keep the deadline themselves. This is for one that is stuck in a library.
  const auto patience = workload_.timeout ? std::optional(2 * *workload_.timeout + 10) : std::nullopt;
  const CrashWatch watch(crash_note_for(request), patience, has_master_);
  // The team has not agreed on such an error, so any other ranks are waiting in a collective call.
  const auto end_team = [&](const std::exception& error) {
    if (size_of(communicator_) > 1) {
      watch.crash(fmt::format("one rank of its team failed: {}", error.what()));
    }
  };
  Response response = run_task(workload_, request, {communicator_, &stop_, end_team});

  // A failure may be owed to a signal or to the clock of any rank, and then it is no property of the sample.
  const auto [stopped, late] = agree_on({stop_ ? 1 : 0, workload_.is_late(response) ? 1 : 0}, communicator_);
  if (!response.ok() && stopped != 0) {
    return std::nullopt;
  }
  if (!response.ok() && late != 0) {
    response.facts[time_limit_fact] = *workload_.timeout;
  }
  return response;
}

Reply Team::lead(const Request& request) const {
  for (int member = 1; member < size_of(communicator_); ++member) {
    mailbox_.send_order(rank_among_all_ + member, request);
  }
  return simulate(request);
}

void Team::serve() const {
  while (const Order order = mailbox_.receive_order()) {
    if (rank_in(communicator_) == 0) {
      mailbox_.send_reply(0, lead(*order));
    } else {
      std::ignore = simulate(*order);
    }
  }
}

}  // namespace mesofit::farm
