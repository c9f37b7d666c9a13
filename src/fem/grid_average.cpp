#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/lanes.hpp"
#include "fem/nonlocal_average.hpp"

// Within a Gaussian's reach a fine mesh has thousands of points. But the Gaussian is a product of one for each axis.
// So the values are spread onto a grid by cubic B-splines, smoothed along each axis, and read back by the same splines.
// The smoothing has the variance that the two splines leave. With nodes half a standard deviation apart, the weights
// come out within a thousandth of the largest.
namespace mesofit::fem {
namespace {

/// In nodes; about 1.25 radii.
constexpr int smoothing_reach = 7;
constexpr int spline_width = 4;
/// Empty nodes around those that the splines reach, so that the smoothing needs no test.
constexpr int grid_margin = smoothing_reach + 1;

using SplineRow [[gnu::vector_size(4 * spline_width)]] = float;
using SmoothingTaps = std::array<float, 2 * smoothing_reach + 1>;

struct SplineStencil {
  SplineRow along_x;
  SplineRow along_y;
  int first_node;
  float measure;
  float inverse_total;
};

/// For the nodes -1 to 2, at the place t between the nodes 0 and 1.
SplineRow spline_weights(double place) {
  const auto t = static_cast<float>(place);
  const float s = 1 - t;
  return SplineRow{s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t} / 6;
}

MESOFIT_VECTOR_KERNEL void spread_onto_grid(std::span<const SplineStencil> stencils, const double* values, int width,
                                            float* grid) {
  for (const SplineStencil& stencil : stencils) {
    const SplineRow share = static_cast<float>(*values++) * stencil.measure * stencil.along_x;
    for (int j = 0; j < spline_width; ++j) {
      float* nodes = grid + stencil.first_node + j * width;
      SplineRow row;
      std::memcpy(&row, nodes, sizeof row);
      row += stencil.along_y[j] * share;
      std::memcpy(nodes, &row, sizeof row);
    }
  }
}

/// Along the axis whose nodes are `stride` apart, from `begin` to `end`.
MESOFIT_VECTOR_KERNEL void smooth_grid(const SmoothingTaps& taps, const float* from, int stride, int begin, int end,
                                       float* to) {
#pragma omp simd
  for (int node = begin; node < end; ++node) {
    float sum = 0;
#pragma GCC unroll 16
    for (int tap = -smoothing_reach; tap <= smoothing_reach; ++tap) {
      sum += taps[tap + smoothing_reach] * from[node + tap * stride];
    }
    to[node] = sum;
  }
}

MESOFIT_VECTOR_KERNEL void read_off_grid(std::span<const SplineStencil> stencils, const float* grid, int width,
                                         double* means) {
  for (const SplineStencil& stencil : stencils) {
    SplineRow sum{};
    for (int j = 0; j < spline_width; ++j) {
      SplineRow row;
      std::memcpy(&row, grid + stencil.first_node + j * width, sizeof row);
      sum += stencil.along_y[j] * row;
    }
    sum *= stencil.along_x;
    *means++ += stencil.inverse_total * ((sum[0] + sum[2]) + (sum[1] + sum[3]));
  }
}

struct GridFrame {
  /// Where the node (grid_margin, grid_margin) is.
  mesh::Point origin;
  double spacing;
  int width;
  int height;
};

class GridAverage final : public NonlocalAverage {
 public:
  GridAverage(const PointCloud& cloud, const GridFrame& frame, const Part& part)
      : part_(part), width_(frame.width), grid_(static_cast<std::size_t>(frame.width) * frame.height), halfway_(grid_) {
    constexpr double variance = 4 - 2.0 / 3;  // in squared nodes; a cubic spline has a third
    for (int tap = -smoothing_reach; tap <= smoothing_reach; ++tap) {
      taps_[tap + smoothing_reach] = static_cast<float>(std::exp(-tap * tap / (2 * variance)));
    }
    stencils_.reserve(cloud.positions.size());
    for (std::size_t point = 0; point < cloud.positions.size(); ++point) {
      const double x = (cloud.positions[point][0] - frame.origin[0]) / frame.spacing + grid_margin;
      const double y = (cloud.positions[point][1] - frame.origin[1]) / frame.spacing + grid_margin;
      stencils_.push_back({spline_weights(x - std::floor(x)), spline_weights(y - std::floor(y)),
                           (static_cast<int>(y) - 1) * width_ + static_cast<int>(x) - 1,
                           static_cast<float>(cloud.measures[point] / (frame.spacing * frame.spacing)), 1});
    }

    std::vector<double> totals(stencils_.size());
    add(std::vector<double>(totals.size(), 1), totals);
    for (std::size_t point = 0; point < totals.size(); ++point) {
      stencils_[point].inverse_total = static_cast<float>(1 / totals[point]);
    }
  }

  void add(std::span<const double> values, std::span<double> means) final {
    const auto nodes = static_cast<int>(grid_.size());
    std::ranges::fill(grid_, 0.0F);
    spread_onto_grid(stencils_, values.data(), width_, grid_.data());
    if (part_.ranks() > 1) {
      MPI_Allreduce(MPI_IN_PLACE, grid_.data(), nodes, MPI_FLOAT, MPI_SUM, part_.team());
    }
    const int rim = smoothing_reach * width_;
    smooth_grid(taps_, grid_.data(), 1, rim, nodes - rim, halfway_.data());
    smooth_grid(taps_, halfway_.data(), width_, rim, nodes - rim, grid_.data());
    read_off_grid(stencils_, grid_.data(), width_, means.data());
  }

 private:
  const Part& part_;
  int width_;
  SmoothingTaps taps_{};
  std::vector<SplineStencil> stencils_;
  std::vector<float> grid_;
  std::vector<float> halfway_;
};

}  // namespace

std::unique_ptr<NonlocalAverage> make_grid_average(const Problem& problem, const Part& part,
                                                   std::span<const int> regions, double radius) {
  constexpr double most_nodes_per_point = 50;
  const PointCloud cloud(problem, part, regions, part.rank());
  const double spacing = radius / std::sqrt(8.0) / 2;

  mesh::Point origin{};
  mesh::Point nodes{};
  for (int axis = 0; axis < dimension; ++axis) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const mesh::Point& position : cloud.positions) {
      low = std::min(low, position[axis]);
      high = std::max(high, position[axis]);
    }
    origin[axis] = -part.largest(-low);
    nodes[axis] = std::floor((part.largest(high) - origin[axis]) / spacing) + 2 * grid_margin + 3;
  }
  auto points = static_cast<double>(cloud.positions.size());
  part.sum({&points, 1});
  if (nodes[0] * nodes[1] > std::min(most_nodes_per_point * points, 1e8)) {
    return nullptr;
  }
  return std::make_unique<GridAverage>(
      cloud, GridFrame{origin, spacing, static_cast<int>(nodes[0]), static_cast<int>(nodes[1])}, part);
}

}  // namespace mesofit::fem
