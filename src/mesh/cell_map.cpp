#include "mesh/cell_map.hpp"

#include <algorithm>
#include <numbers>

#include "mesh/gauss_rule.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {

CellMap::CellMap(std::span<const Point> positions, CellType type, std::span<const int> nodes,
                 const ShapeValues& shape) {
  const int dimension = dimension_of(type);
  for (int i = 0; i < nodes_per_cell(type); ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      position[axis] += shape.value[i] * positions[nodes[i]][axis];
      for (int direction = 0; direction < dimension; ++direction) {
        along[direction][axis] += shape.slope[direction][i] * positions[nodes[i]][axis];
      }
    }
  }
  for (int direction = dimension; direction < 3; ++direction) {
    along[direction][direction] = 1;
  }
}

double CellMap::jacobian() const {
  return dot(cross(along[0], along[1]), along[2]);
}

std::array<Point, 3> CellMap::inverse() const {
  const double factor = 1 / jacobian();
  return {scaled(factor, cross(along[1], along[2])), scaled(factor, cross(along[2], along[0])),
          scaled(factor, cross(along[0], along[1]))};
}

std::optional<Point> reference_position(std::span<const Point> positions, CellType type, std::span<const int> nodes,
                                        const Point& point) {
  Point at = reference_centre(type);
  for (int iteration = 0; iteration < 20 && length(at) < 3; ++iteration) {
    const CellMap map(positions, type, nodes, shape_at(type, at));
    const Point miss = difference(map.position, point);
    const std::array<Point, 3> gradients = map.inverse();
    const Point step{dot(gradients[0], miss), dot(gradients[1], miss), dot(gradients[2], miss)};
    at = difference(at, step);
    if (length(step) < 1e-9) {
      return at;
    }
  }
  return std::nullopt;
}

double distance_outside(CellType type, const Point& at) {
  const auto [low, high] = std::ranges::minmax(std::span(at).first(dimension_of(type)));
  return is_simplex(type) ? std::max(-low, at[0] + at[1] + at[2] - 1) : (std::max(-low, high) - 1) / 2;
}

void add_integrals(std::span<const Point> positions, CellType type, std::span<const int> nodes, NodeWeights& weights,
                   const Density& density) {
  const GaussRule rule = gauss_rule(type);
  for (const GaussPoint& point : std::span(rule.points).first(rule.count)) {
    const ShapeValues shape = shape_at(type, point.at);
    const CellMap map(positions, type, nodes, shape);
    const double measure = point.weight *
                           length(dimension_of(type) == 1 ? map.along[0] : cross(map.along[0], map.along[1])) *
                           (density ? density(map.position) : 1);
    for (int i = 0; i < nodes_per_cell(type); ++i) {
      weights[nodes[i]] += measure * shape.value[i];
    }
  }
}

void normalise(NodeWeights& weights) {
  double sum = 0;
  for (const auto& [node, weight] : weights) {
    sum += weight;
  }
  for (auto& [node, weight] : weights) {
    weight = sum > 0 ? weight / sum : 1 / static_cast<double>(weights.size());
  }
}

double circumference_at(const Point& point) {
  return 2 * std::numbers::pi * point[0];
}

}  // namespace mesofit::mesh
