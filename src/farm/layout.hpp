#pragma once

#include <optional>

namespace mesofit::farm {

/// How ranks are divided. Rank 0 is the master; the teams follow it, and ranks that fill no team stay idle. Where
/// the ranks make just one team, the master is its first.
class Layout {
 public:
  /// Throws InputError if there are too few ranks for one team.
  Layout(int ranks, int team_size);

  /// The ranks to start for this many teams.
  [[nodiscard]] static int ranks_for(int teams, int team_size) {
    return teams == 1 ? team_size : 1 + teams * team_size;
  }

  [[nodiscard]] int ranks() const { return ranks_; }
  [[nodiscard]] int team_size() const { return team_size_; }
  [[nodiscard]] bool master_computes() const { return ranks_ == team_size_; }
  [[nodiscard]] int teams() const { return (ranks_ - leader_of(0)) / team_size_; }
  [[nodiscard]] int idle_ranks() const { return ranks_ - leader_of(teams()); }
  [[nodiscard]] int leader_of(int team) const { return (master_computes() ? 0 : 1) + team * team_size_; }
  [[nodiscard]] std::optional<int> team_of(int rank) const;

 private:
  int ranks_;
  int team_size_;
};

}  // namespace mesofit::farm
