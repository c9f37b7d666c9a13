#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "farm/layout.hpp"
#include "farm/mailbox.hpp"
#include "farm/workload.hpp"

namespace mesofit::farm {

/// A rank's place among those that run one simulation together.
class Team {
 public:
  /// Collective on `ranks`. The arguments must outlive the team.
  Team(MPI_Comm ranks, const Layout& layout, const Mailbox& mailbox, const Workload& workload,
       const std::atomic<bool>& stop);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// For the team's first rank: calls the others to the simulation, and runs it with them.
  [[nodiscard]] Reply lead(const Request& request) const;

  /// For every rank but the master: follows orders until it is sent home.
  void serve() const;

  /// Where a crash of this simulation would leave its note.
  [[nodiscard]] std::filesystem::path crash_note_for(const Request& request) const;

 private:
  [[nodiscard]] Reply simulate(const Request& request) const;

  const Mailbox& mailbox_;
  const Workload& workload_;
  const std::atomic<bool>& stop_;
  int rank_among_all_;
  bool has_master_;
  /// Tells this start of the program from others, in the names of crash notes.
  std::string run_;
  /// Null for a rank that is in no team.
  MPI_Comm communicator_ = MPI_COMM_NULL;
};

}  // namespace mesofit::farm
