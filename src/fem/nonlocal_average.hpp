#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fem/halo.hpp"
#include "fem/part.hpp"

namespace mesofit::fem {

/// The mean of a quantity around each integration point of a region, with the bell-shaped weight (1 - r^2 / R^2)^2,
/// normalised over that region's points (Unger 2009, 3.14).
///
/// Points are numbered block * lane_count + lane, as in Region. The halo holds other ranks' points within R.
class NonlocalAverage {
 public:
  /// Collective.
  NonlocalAverage(const Problem& problem, const Part& part, int region, double radius);

  /// Adds the mean of `values` to `means`. The work is proportional to the number of values that are not zero, so
  /// pass a step's increments. Collective.
  void add(std::span<const double> values, std::span<double> means);

 private:
  struct Weight {
    int target;
    float value;
  };

  /// By source: this rank's points, then the halo's.
  std::vector<std::size_t> starts_;
  std::vector<Weight> weights_;
  std::vector<double> copies_;
  std::optional<Halo> halo_;
};

}  // namespace mesofit::fem
