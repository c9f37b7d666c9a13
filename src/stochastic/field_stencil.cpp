#include "stochastic/field_stencil.hpp"

#include <cmath>

namespace mesofit::stochastic {

FieldStencil::FieldStencil(const FieldGrid& grid, std::span<const double> position) {
  for (std::size_t index = 0; index < position.size(); ++index) {
    Axis& axis = axes_[axes_.size() - position.size() + index];
    const double place = position[index] / grid.spacing;
    const auto below = static_cast<int>(std::floor(place));
    const double t = place - below;
    axis.nodes_used = width;
    axis.period = grid.shape[index];
    axis.weights = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
                    (t + 1) * t * (t - 1) / 6};
    axis.pair_weights = {};
    for (int i = 0; i < width; ++i) {
      axis.nodes[i] = ((below - 1 + i) % axis.period + axis.period) % axis.period;
      for (int j = 0; j < width; ++j) {
        axis.pair_weights[std::abs(i - j)] += axis.weights[i] * axis.weights[j];
      }
    }
  }
}

double FieldStencil::interpolate(const FourierGrid& scores) const {
  const auto& [x, y, z] = axes_;
  double sum = 0;
  for (int i = 0; i < x.nodes_used; ++i) {
    for (int j = 0; j < width; ++j) {
      const std::span<const double> row = scores.values(x.nodes[i] * y.period + y.nodes[j]);
      for (int k = 0; k < width; ++k) {
        sum += x.weights[i] * y.weights[j] * z.weights[k] * row[z.nodes[k]];
      }
    }
  }
  return sum;
}

double FieldStencil::variance(const NodeCorrelations& correlations) const {
  const auto& [x, y, z] = axes_;
  double sum = 0;
  for (int i = 0; i < x.nodes_used; ++i) {
    for (int j = 0; j < width; ++j) {
      for (int k = 0; k < width; ++k) {
        sum += x.pair_weights[i] * y.pair_weights[j] * z.pair_weights[k] * correlations[i][j][k];
      }
    }
  }
  return sum;
}

}  // namespace mesofit::stochastic
