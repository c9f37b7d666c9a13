#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"

namespace mesofit::analysis {

/// One of several studies of the same data, identified.
struct Rival {
  /// Its file, and its output folder.
  std::string study;
  std::string folder;
  Summary summary;
  /// That this is the one that made the data, if one of them did and all were equally likely before.
  double probability = 0;
};

struct RankingSummary : Summary {
  enum class Outcome {
    preferred,
    /// The evidences of the first two are too near.
    too_close,
    /// They are nearer than the networks' errors allow to tell.
    networks_too_rough,
    /// The one with the highest evidence predicts left-out data worse than another.
    contradicted,
    /// Even the best cannot produce the data.
    none_fits
  };

  /// By falling evidence.
  std::vector<Rival> ranking;
  Outcome outcome = Outcome::too_close;
};

/// Throws InputError unless all studies fit the same data at the same points.
void check_same_data(std::span<const study::Study> studies);

/// There must be two at least, each with the summary of an identification.
[[nodiscard]] RankingSummary rank(std::vector<Rival> rivals);

}  // namespace mesofit::analysis
