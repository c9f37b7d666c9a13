#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/evaluator.hpp"
#include "store/store.hpp"

namespace mesofit::farm {

/// What the teams compute. Every rank has the same.
struct Workload {
  struct Experiment {
    std::shared_ptr<const Model> model;
    std::vector<double> abscissae;
    /// From store::identity_of.
    std::uint64_t identity = 0;
    /// Why a stored response does not stand for these parameters after all; empty if it does. It may be null.
    std::function<std::string(std::span<const double> parameters, const Response& stored)> why_outdated;
  };

  std::vector<Experiment> experiments;
  /// Seconds for one simulation.
  std::optional<double> timeout;
  /// The output folder, which all ranks see. Nothing else need be shared. If it is empty, no fields and no
  /// checkpoints are kept.
  std::filesystem::path out;
  /// Whether every stored failure deserves another try.
  bool retry_failed = false;
  double seconds_between_checkpoints = Checkpoints{}.seconds_between;
  /// What a rank is expected to need, or 0 if that is little.
  double bytes_a_rank = 0;

  [[nodiscard]] store::Key key_of(const Request& request) const;

  /// A file name for one simulation. It changes with the time limit, since one that hung may end under a longer one.
  [[nodiscard]] std::string name_of(const Request& request) const;
  [[nodiscard]] Checkpoints checkpoints_of(const Request& request) const;

  /// Whether the simulation took longer than the time limit.
  [[nodiscard]] bool is_late(const Response& response) const { return timeout && response.seconds > *timeout; }
};

/// A model leaves a log with a response that it knows to be of no use, although it has channels.
[[nodiscard]] inline bool is_useful(const Response& response) {
  return response.ok() && response.log.empty();
}

/// The fact by which a response tells that it failed under this limit, and might succeed under a longer one.
inline constexpr const char* time_limit_fact = "time_limit";

}  // namespace mesofit::farm
