#pragma once

#include <array>
#include <span>

#include "stochastic/fft.hpp"
#include "stochastic/field_grid.hpp"

namespace mesofit::stochastic {

/// The four nodes along each axis from which a point's value is interpolated, with the weights of a cubic.
class FieldStencil {
 public:
  static constexpr int width = 4;
  /// A field's correlation between nodes that are 0 to 3 apart along each of three axes. A plane uses the last two.
  using NodeCorrelations = std::array<std::array<std::array<double, width>, width>, width>;

  FieldStencil(const FieldGrid& grid, std::span<const double> position);

  [[nodiscard]] double interpolate(const FourierGrid& scores) const;

  /// Of the interpolated value, for a field of unit variance.
  [[nodiscard]] double variance(const NodeCorrelations& correlations) const;

 private:
  struct Axis {
    int nodes_used = 1;
    int period = 1;
    std::array<int, width> nodes{};
    std::array<double, width> weights{1};
    /// For each distance, the sum of the products of the weights of all pairs of nodes that far apart.
    std::array<double, width> pair_weights{1};
  };

  std::array<Axis, 3> axes_;
};

}  // namespace mesofit::stochastic
