#include "mesh/quadratic.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "mesh/curving.hpp"
#include "mesh/plane.hpp"

namespace mesofit::mesh {
namespace {

/// Six-node triangles in the order of a triangulation's, with shared nodes throughout.
struct SecondOrder {
  std::vector<Point> nodes;
  std::vector<std::array<int, 6>> triangles;
  /// The outline's segments as `line3`.
  std::vector<std::array<int, 3>> segments;
};

SecondOrder add_middle_nodes(const Outline& outline, const Triangulation& triangulation) {
  SecondOrder result{.nodes = triangulation.points};
  std::map<std::pair<int, int>, int> middles;
  const auto middle_of = [&](int a, int b) {
    const auto [entry, is_new] = middles.try_emplace(std::minmax(a, b), static_cast<int>(result.nodes.size()));
    if (is_new) {
      result.nodes.push_back(between(result.nodes[a], result.nodes[b]));
    }
    return entry->second;
  };

  for (const Triangle& triangle : triangulation.triangles) {
    const auto [a, b, c] = triangle.corners;
    result.triangles.push_back({a, b, c, middle_of(a, b), middle_of(b, c), middle_of(c, a)});
  }
  for (const Segment& segment : outline.segments) {
    const auto middle = middles.find(std::minmax(segment.from, segment.to));
    if (middle == middles.end()) {
      throw SimulationFailure("Gmsh did not keep an edge of the outline");
    }
    result.nodes[middle->second] = segment.middle;
    result.segments.push_back({segment.from, segment.to, middle->second});
  }
  return result;
}

/// Appends a twin for each node between an aggregate and the matrix, and notes it in `twins`.
void add_twins(const Outline& outline, SecondOrder& mesh, std::vector<int>& twins) {
  std::vector<bool> is_bonded(mesh.nodes.size());
  for (const Segment& segment : outline.segments) {
    if (segment.right == Phase::outside) {
      is_bonded[segment.from] = true;
      is_bonded[segment.to] = true;
    }
  }
  for (int segment = 0; segment < outline.segments.size(); ++segment) {
    for (const int node : mesh.segments[segment]) {
      if (outline.segments[segment].is_interface() && !is_bonded[node] && twins[node] == node) {
        twins[node] = static_cast<int>(mesh.nodes.size());
        mesh.nodes.push_back(mesh.nodes[node]);
      }
    }
  }
}

}  // namespace

Mesh quadratic_mesh(const Outline& outline, const Triangulation& triangulation, bool interfaces) {
  SecondOrder shared = add_middle_nodes(outline, triangulation);
  straighten_where_needed(shared.nodes, shared.triangles);

  std::vector<int> in_aggregate(shared.nodes.size());
  std::iota(in_aggregate.begin(), in_aggregate.end(), 0);
  if (interfaces) {
    add_twins(outline, shared, in_aggregate);
  }

  CellGroup matrix{"matrix", CellType::triangle6};
  CellGroup aggregate{"aggregate", CellType::triangle6};
  CellGroup interface { "interface", CellType::interface6 };
  CellGroup outside{"outside", CellType::triangle6};
  for (int cell = 0; cell < shared.triangles.size(); ++cell) {
    const Phase phase = triangulation.triangles[cell].phase;
    for (const int node : shared.triangles[cell]) {
      if (phase == Phase::aggregate) {
        aggregate.nodes.push_back(in_aggregate[node]);
      } else {
        (phase == Phase::matrix ? matrix : outside).nodes.push_back(node);
      }
    }
  }

  Mesh mesh{.nodes = std::move(shared.nodes), .landmarks = outline.landmarks};
  for (int index = 0; index < outline.segments.size(); ++index) {
    const Segment& segment = outline.segments[index];
    const auto [a, b, middle] = shared.segments[index];
    if (interfaces && segment.is_interface()) {
      interface.nodes.insert(interface.nodes.end(),
                             {in_aggregate[a], in_aggregate[b], in_aggregate[middle], a, b, middle});
    }
    if (!segment.boundary.empty()) {
      CellGroup& boundary =
          mesh.boundaries.try_emplace(segment.boundary, CellGroup{segment.boundary, CellType::line3}).first->second;
      boundary.nodes.insert(boundary.nodes.end(), {a, b, middle});
    }
  }
  mesh.regions = {std::move(matrix), std::move(aggregate), std::move(interface), std::move(outside)};
  std::erase_if(mesh.regions, [](const CellGroup& region) { return region.nodes.empty(); });
  return mesh;
}

Mesh without_middle_nodes(const Mesh& mesh) {
  Mesh linear;
  std::vector<int> numbers(mesh.nodes.size(), -1);
  const auto number_of = [&](int node) {
    if (numbers[node] < 0) {
      numbers[node] = static_cast<int>(linear.nodes.size());
      linear.nodes.push_back(mesh.nodes[node]);
    }
    return numbers[node];
  };
  const auto corners_of = [&](const CellGroup& group) {
    CellGroup corners{group.name, linear_type(group.type)};
    for (std::size_t i = 0; i < group.nodes.size(); ++i) {
      if (i % nodes_per_cell(side_of(group.type)) < corners_per_cell(group.type)) {
        corners.nodes.push_back(number_of(group.nodes[i]));
      }
    }
    return corners;
  };
  std::ranges::transform(mesh.regions, std::back_inserter(linear.regions), corners_of);
  for (const auto& [name, boundary] : mesh.boundaries) {
    linear.boundaries[name] = corners_of(boundary);
  }
  for (const auto& [name, node] : mesh.landmarks) {
    linear.landmarks[name] = number_of(node);
  }
  return linear;
}

}  // namespace mesofit::mesh
