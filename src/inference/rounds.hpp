#pragma once

#include <Eigen/Core>

#include <optional>

#include "core/random.hpp"
#include "inference/identification.hpp"
#include "inference/region.hpp"

/// Further rounds of simulations where the posterior lies:
///
///     Identification found = identify(simulations, measurement, options);
///     while (more rounds are wanted) {
///       const std::optional<Round> round = next_round(found, count, seed of this round);
///       if (!round) break;
///       simulate round->points, and append those that succeed to simulations;
///       if (!can_learn(*round, simulations)) break;
///       found = identify(train(simulations, measurement.noise, options, round->region), measurement, options);
///     }
///
/// This is sequential inference with truncated priors (compare Deistler, Goncalves and Macke 2022). A round draws from
/// the prior truncated to a box that holds nearly all of the posterior. Inside the box the prior keeps its shape, so
/// the data are not counted twice, and no importance weights are needed. All points, going in and coming out, are in
/// the whole prior's unit cube.
namespace mesofit::inference {

struct Round {
  /// Within that of the round before.
  Region region;
  /// To be simulated, a row each.
  Eigen::MatrixXd points;
};

/// `count` new points in a region around the draws of the posterior. The region is widened if
/// it would hold too few simulations to learn from. Nothing if the data are outside the model: there is no posterior
/// to close in on.
[[nodiscard]] std::optional<Round> next_round(const Identification& identification, int count, Seed seed);

/// Whether the network's error makes the posterior `least_widening` times as wide, and the round's region is so much
/// smaller than the present one that a network would do better there. The more the error hurts, the less that takes.
[[nodiscard]] bool would_pay(const Identification& identification, const Round& round, double least_widening);

/// Whether `least_simulations` lie in the round's region. They do unless many of the round's have failed.
[[nodiscard]] bool can_learn(const Round& round, const Simulations& simulations);

}  // namespace mesofit::inference
