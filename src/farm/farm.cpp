#include "farm/farm.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "core/clock.hpp"
#include "core/machine.hpp"
#include "core/mpi.hpp"
#include "farm/crash_notes.hpp"

namespace mesofit::farm {
namespace {

/// The teams whose ranks all find room on their nodes, where the lower ranks come first. The first team always counts.
/// Collective.
std::vector<int> teams_with_room(MPI_Comm ranks, const Layout& layout, double bytes_a_rank) {
  std::vector<int> has_room(layout.teams(), 1);
  if (bytes_a_rank > 0) {
    const std::optional<int> team = layout.team_of(rank_in(ranks));
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, rank_in(ranks), MPI_INFO_NULL, &node);
    const auto before = static_cast<double>(RankTally(team ? 1 : 0, node).before);
    MPI_Comm_free(&node);
    if (team > 0 && (before + 1) * bytes_a_rank > available_bytes()) {
      has_room[team.value_or(0)] = 0;
    }
    MPI_Allreduce(MPI_IN_PLACE, has_room.data(), layout.teams(), MPI_INT, MPI_MIN, ranks);
  }
  std::vector<int> teams;
  for (int team = 0; team < layout.teams(); ++team) {
    if (has_room[team] != 0) {
      teams.push_back(team);
    }
  }
  return teams;
}

}  // namespace

Farm::Farm(MPI_Comm ranks, int team_size, Workload workload, const std::atomic<bool>& stop)
    : is_master_(rank_in(ranks) == 0),
      layout_(size_of(ranks), team_size),
      workload_(std::move(workload)),
      stop_(stop),
      mailbox_(ranks),
      team_(ranks, layout_, mailbox_, workload_, stop),
      working_(teams_with_room(ranks, layout_, workload_.bytes_a_rank)),
      running_(layout_.teams()) {}

Farm::~Farm() {
  try {
    if (is_master_) {
      dismiss();
    }
  } catch (...) {
    std::abort();  // The other ranks would wait for ever.
  }
}

void Farm::abort_if_busy(const char* reason, int status) const {
  if (std::ranges::any_of(running_, [](const auto& request) { return request.has_value(); })) {
    fmt::print(stderr, "mesofit: {}\n", reason);
    mailbox_.abort(status);
  }
}

void Farm::dismiss() const {
  for (int team = 0; team < layout_.teams(); ++team) {
    if (running_[team]) {
      std::ignore = mailbox_.receive_reply(layout_.leader_of(team));
    }
  }
  for (int rank = 1; rank < layout_.ranks(); ++rank) {
    mailbox_.send_order(rank, std::nullopt);
  }
}

int Farm::count_crashed_teams(std::span<const Request> requests) const {
  if (std::error_code missing; !std::filesystem::exists(workload_.out / crash_notes_folder, missing)) {
    return 0;
  }
  return static_cast<int>(std::ranges::count_if(running_, [&](const std::optional<std::size_t>& index) {
    std::error_code missing;
    return index && std::filesystem::exists(team_.crash_note_for(requests[*index]), missing);
  }));
}

void Farm::run(std::span<const Request> requests, const std::function<void(std::size_t, Response)>& finished,
               const std::function<void()>& waiting) {
  std::size_t next = 0;
  std::size_t answered = 0;
  int busy = 0;
  bool abandoned = false;
  // The others go on without a crashed team, until so many are lost that it pays to start all ranks again.
  constexpr int teams_for_each_lost = 10;
  int crashed = 0;
  auto last_look = std::chrono::steady_clock::now();
  const auto more_to_hand_out = [&] {
    return next < requests.size() && !stop_ && !abandoned && teams_for_each_lost * crashed <= working_teams();
  };
  const auto take = [&](int team, std::size_t index, Reply reply) {
    abandoned = abandoned || !reply;
    if (reply) {
      const double now = seconds_since(start_);
      timings_.push_back({team, now - reply->seconds, now, reply->ok()});
      finished(index, std::move(*reply));
      ++answered;
    }
  };
  const auto hand_out = [&](int team) {
    if (more_to_hand_out()) {
      mailbox_.send_order(layout_.leader_of(team), requests[next]);
      running_[team] = next++;
      ++busy;
    }
  };

  for (; layout_.master_computes() && more_to_hand_out(); ++next) {
    take(0, next, team_.lead(requests[next]));
  }
  std::ranges::for_each(working_, hand_out);
  while (busy > crashed) {
    if (seconds_since(last_look) > 0.5) {
      crashed = count_crashed_teams(requests);
      last_look = std::chrono::steady_clock::now();
    }
    const std::optional<int> leader = mailbox_.wait_for_any(std::chrono::milliseconds(250));
    if (!leader) {
      waiting();
      continue;
    }
    const int team = *layout_.team_of(*leader);
    Reply reply = mailbox_.receive_reply(*leader);
    const std::size_t index = *std::exchange(running_[team], std::nullopt);
    --busy;
    // The team need not wait for the disk.
    if (reply) {
      hand_out(team);
    }
    take(team, index, std::move(reply));
  }
  if (crashed > 0) {
    throw Interrupted("a simulation crashed its rank; the others are kept, and the same command goes on from them");
  }
  if (answered < requests.size()) {
    throw Interrupted("stopped early; the finished simulations are kept, and the same command goes on from them");
  }
}

}  // namespace mesofit::farm
