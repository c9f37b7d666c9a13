#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "farm/layout.hpp"
#include "farm/mailbox.hpp"

namespace mesofit::farm {

/// What the teams compute. Every rank has the same.
struct Workload {
  struct Experiment {
    std::shared_ptr<const Model> model;
    std::vector<double> abscissae;
  };

  std::vector<Experiment> experiments;
  /// Seconds for one simulation.
  std::optional<double> timeout;
};

/// The fact by which a response tells that it failed under this limit, and might succeed under a longer one.
inline constexpr const char* time_limit_fact = "time_limit";
/// The fact by which it tells that its failure says nothing about the sample.
inline constexpr const char* machine_failure_fact = "machine_failure";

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

 private:
  [[nodiscard]] Reply simulate(const Request& request) const;

  const Mailbox& mailbox_;
  const Workload& workload_;
  const std::atomic<bool>& stop_;
  int rank_among_all_;
  /// Null for a rank that is in no team.
  MPI_Comm communicator_ = MPI_COMM_NULL;
};

}  // namespace mesofit::farm
