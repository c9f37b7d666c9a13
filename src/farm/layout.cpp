#include "farm/layout.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace mesofit::farm {

Layout::Layout(int ranks, int team_size) : ranks_(ranks), team_size_(team_size) {
  if (ranks < team_size) {
    throw InputError({.key = "ranks_per_simulation"},
                     fmt::format("a simulation is to have {} ranks, but {} were started", team_size, ranks),
                     "start more, or lower it with --ranks-per-simulation");
  }
}

std::optional<int> Layout::team_of(int rank) const {
  if (rank < leader_of(0) || rank >= leader_of(teams())) {
    return std::nullopt;
  }
  return (rank - leader_of(0)) / team_size_;
}

}  // namespace mesofit::farm
