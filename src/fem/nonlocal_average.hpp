#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fem/part.hpp"

namespace mesofit::fem {

/// The weighted mean of a quantity around each integration point of some regions, normalised over their points
/// (Unger 2009, 3.14).
///
/// A region's points are numbered block * lane_count + lane, as in Region, and the regions follow each other.
class NonlocalAverage {
 public:
  virtual ~NonlocalAverage() = default;

  /// Adds the mean of `values` to `means`. Pass a step's increments: zeros may cost less, and the sums are rounded to
  /// single precision. Collective.
  virtual void add(std::span<const double> values, std::span<double> means) = 0;
};

/// One rank's integration points in that order. Those that only fill a batch have no measure.
struct PointCloud {
  std::vector<mesh::Point> positions;
  std::vector<double> measures;

  PointCloud(const Problem& problem, const Part& part, std::span<const int> regions, int rank);
};

/// The quicker of the following two. All three are collective.
[[nodiscard]] std::unique_ptr<NonlocalAverage> make_average(const Problem& problem, const Part& part,
                                                            std::span<const int> regions,
                                                            const materials::Averaging& averaging);

/// Keeps a weight for each pair of neighbours, with a halo of other ranks' points. A Gaussian ends at 1.25 radii.
[[nodiscard]] std::unique_ptr<NonlocalAverage> make_pair_average(const Problem& problem, const Part& part,
                                                                 std::span<const int> regions,
                                                                 const materials::Averaging& averaging);

/// Convolves on a grid, at a cost that does not grow with the Gaussian's radius. Null if that is so short that the
/// grid would have far more nodes than there are points.
[[nodiscard]] std::unique_ptr<NonlocalAverage> make_grid_average(const Problem& problem, const Part& part,
                                                                 std::span<const int> regions, double radius);

}  // namespace mesofit::fem
