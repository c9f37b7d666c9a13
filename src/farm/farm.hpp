#pragma once

#include <chrono>
#include <functional>
#include <span>

#include "core/task_timing.hpp"
#include "farm/team.hpp"

namespace mesofit::farm {

/// A master that hands out one simulation at a time to whichever team is free.
class Farm {
 public:
  /// Collective. `stop` asks for an early end, and must outlive the farm. Throws InputError, on all ranks alike.
  Farm(MPI_Comm ranks, int team_size, Workload workload, const std::atomic<bool>& stop);
  Farm(const Farm&) = delete;
  Farm& operator=(const Farm&) = delete;
  /// On the master, waits for the teams that are still at work, and sends all ranks home.
  ~Farm();

  [[nodiscard]] bool is_master() const { return is_master_; }
  [[nodiscard]] bool is_asked_to_stop() const { return stop_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// The layout's teams, less those for which their nodes have no memory left.
  [[nodiscard]] int working_teams() const { return static_cast<int>(working_.size()); }
  [[nodiscard]] const Workload& workload() const { return workload_; }

  [[nodiscard]] std::chrono::steady_clock::time_point start() const { return start_; }
  /// On the master.
  [[nodiscard]] const std::vector<TaskTiming>& timings() const { return timings_; }

  /// For every rank but the master. Returns when the master's farm is destroyed.
  void serve() const { team_.serve(); }

  /// For the master. Calls `finished` with a request's index as its response comes in, and `waiting` a few times a
  /// second in between. Throws Interrupted if it was asked to stop before the end, or a team has crashed. That team
  /// then stays busy for ever.
  void run(std::span<const Request> requests, const std::function<void(std::size_t, Response)>& finished,
           const std::function<void()>& waiting);

  /// For the master, after an error. Where teams are still at work, which may last for ever, this prints `reason` and
  /// ends all ranks with this status.
  void abort_if_busy(const char* reason, int status) const;

 private:
  void dismiss() const;
  [[nodiscard]] int count_crashed_teams(std::span<const Request> requests) const;

  bool is_master_;
  Layout layout_;
  Workload workload_;
  const std::atomic<bool>& stop_;
  Mailbox mailbox_;
  Team team_;
  std::vector<int> working_;
  /// The index of the request that each team is at.
  std::vector<std::optional<std::size_t>> running_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::vector<TaskTiming> timings_;
};

}  // namespace mesofit::farm
