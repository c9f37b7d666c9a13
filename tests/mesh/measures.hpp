#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <string_view>

#include "mesh/mesh.hpp"
#include "mesh/plane.hpp"

/// What a mesh amounts to, from its nodes and cells alone.
namespace mesofit::test {

/// Empty if the mesh has no such region.
inline mesh::CellGroup region_of(const mesh::Mesh& mesh, std::string_view name) {
  const auto found = std::ranges::find(mesh.regions, name, &mesh::CellGroup::name);
  return found == mesh.regions.end() ? mesh::CellGroup{} : *found;
}

/// A parabolic edge adds 4/3 of the triangle that it spans with its middle node (Archimedes).
inline double area_of(const mesh::Mesh& mesh, std::string_view name) {
  const mesh::CellGroup region = region_of(mesh, name);
  double area = 0;
  for (int cell = 0; cell < region.size(); ++cell) {
    const auto at = [&](int node) { return mesh.nodes[region.cell(cell)[node]]; };
    area += mesh::signed_area(at(0), at(1), at(2));
    for (int edge = 0; edge < 3; ++edge) {
      area += 4.0 / 3 * mesh::signed_area(at(edge), at(3 + edge), at((edge + 1) % 3));
    }
  }
  return area;
}

inline double total_area(const mesh::Mesh& mesh) {
  return area_of(mesh, "matrix") + area_of(mesh, "aggregate") + area_of(mesh, "outside");
}

/// Of the chords of edges or interfaces.
inline double length_of(const mesh::Mesh& mesh, const mesh::CellGroup& group) {
  double length = 0;
  for (int cell = 0; cell < group.size(); ++cell) {
    length += mesh::distance(mesh.nodes[group.cell(cell)[0]], mesh.nodes[group.cell(cell)[1]]);
  }
  return length;
}

/// The length of the edges that no other cell runs along in the opposite direction: in a sound mesh, the perimeter.
inline double free_length(const mesh::Mesh& mesh) {
  std::map<std::array<int, 3>, int> balance;
  const auto walk = [&](int from, int to, int middle) {
    balance[{std::min(from, to), std::max(from, to), middle}] += from < to ? 1 : -1;
  };
  for (const mesh::CellGroup& region : mesh.regions) {
    for (int cell = 0; cell < region.size(); ++cell) {
      const auto nodes = region.cell(cell);
      if (region.type == mesh::CellType::interface6) {
        walk(nodes[1], nodes[0], nodes[2]);
        walk(nodes[3], nodes[4], nodes[5]);
      } else {
        walk(nodes[0], nodes[1], nodes[3]);
        walk(nodes[1], nodes[2], nodes[4]);
        walk(nodes[2], nodes[0], nodes[5]);
      }
    }
  }
  double length = 0;
  for (const auto& [edge, count] : balance) {
    length += std::abs(count) * mesh::distance(mesh.nodes[edge[0]], mesh.nodes[edge[1]]);
  }
  return length;
}

/// The least Jacobian on a grid of points, by central differences, as a share of the straight triangle's.
inline double sampled_jacobian(const std::array<mesh::Point, 6>& nodes) {
  const auto place = [&](double r, double s, int axis) {
    const double q = 1 - r - s;
    return q * (2 * q - 1) * nodes[0][axis] + r * (2 * r - 1) * nodes[1][axis] + s * (2 * s - 1) * nodes[2][axis] +
           4 * (q * r * nodes[3][axis] + r * s * nodes[4][axis] + s * q * nodes[5][axis]);
  };
  constexpr int steps = 4;
  double least = INFINITY;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; i + j <= steps; ++j) {
      const double r = static_cast<double>(i) / steps;
      const double s = static_cast<double>(j) / steps;
      const auto by_r = [&](int axis) { return place(r + 0.5, s, axis) - place(r - 0.5, s, axis); };
      const auto by_s = [&](int axis) { return place(r, s + 0.5, axis) - place(r, s - 0.5, axis); };
      least = std::min(least, by_r(0) * by_s(1) - by_r(1) * by_s(0));
    }
  }
  return least / std::abs(2 * mesh::signed_area(nodes[0], nodes[1], nodes[2]));
}

/// What is wrong with the mesh of a specimen of this area and perimeter, or nothing.
inline std::string flaws_of(const mesh::Mesh& mesh, double area, double perimeter) {
  std::vector<bool> used(mesh.nodes.size());
  for (const mesh::CellGroup& region : mesh.regions) {
    for (int cell = 0; cell < region.size(); ++cell) {
      std::array<mesh::Point, 6> at{};
      for (int node = 0; node < 6; ++node) {
        at[node] = mesh.nodes[region.cell(cell)[node]];
        used[region.cell(cell)[node]] = true;
      }
      if (region.type == mesh::CellType::triangle6 && !(sampled_jacobian(at) > 0.199)) {
        return "a distorted triangle";
      }
      if (region.type == mesh::CellType::interface6 && !std::equal(at.begin(), at.begin() + 3, at.begin() + 3)) {
        return "an open interface";
      }
    }
  }
  if (std::count(used.begin(), used.end(), false) > 0) {
    return "a loose node";
  }
  if (std::abs(total_area(mesh) / area - 1) > 1e-9) {
    return "a wrong area";
  }
  return std::abs(free_length(mesh) / perimeter - 1) > 1e-9 ? "edges that do not match" : "";
}

}  // namespace mesofit::test
