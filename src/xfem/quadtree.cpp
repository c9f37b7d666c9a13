#include "xfem/quadtree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "mesh/space.hpp"

namespace mesofit::xfem {

Quadtree::Quadtree(const mesh::Mesh& mesh, int levels) : levels_(levels) {
  std::vector<int> numbers(mesh.nodes.size(), -1);
  for (int region = 0; const mesh::CellGroup& group : mesh.regions) {
    for (int index = 0; index < group.size(); ++index) {
      std::vector<int> corners;
      for (const int node : group.cell(index).first(mesh::corners_per_cell(group.type))) {
        if (numbers[node] < 0) {
          numbers[node] = static_cast<int>(nodes_.size());
          nodes_.push_back(mesh.nodes[node]);
        }
        corners.push_back(numbers[node]);
      }
      add_cell(corners, region, -1);
    }
    ++region;
  }
  roots_ = size();
  std::vector<int> leaving(nodes_.size());
  for (const Cell& root : cells_) {
    for (std::size_t edge = 0; edge < root.outline.size(); ++edge) {
      if (edges_.at(ends_of(root, edge)).cells.size() == 1) {
        leaving[root.nodes[edge]] = static_cast<int>(boundary_.size());
        next_on_boundary_.push_back(root.nodes[(edge + 1) % root.outline.size()]);
        boundary_.push_back({root.outline[edge], root.outline[(edge + 1) % root.outline.size()]});
      }
    }
  }
  std::ranges::transform(next_on_boundary_, next_on_boundary_.begin(), [&](int node) { return leaving[node]; });
}

Quadtree::Ends Quadtree::ends_of(const Cell& cell, std::size_t edge) {
  return std::minmax(cell.nodes[edge], cell.nodes[(edge + 1) % cell.outline.size()]);
}

void Quadtree::add_cell(const std::vector<int>& corners, int region, int parent) {
  Cell cell{.type = corners.size() == 3 ? mesh::CellType::triangle6 : mesh::CellType::quadrilateral9,
            .nodes = corners,
            .region = region,
            .level = parent < 0 ? 0 : cells_[parent].level + 1,
            .parent = parent};
  std::ranges::transform(corners, std::back_inserter(cell.outline), [&](int node) { return vec_of(nodes_[node]); });
  cell.middle = middle_of(cell.outline);
  cell.diameter = diameter_of(cell.outline);
  for (std::size_t side = 0; side < corners.size(); ++side) {
    const Ends ends = ends_of(cell, side);
    Edge& edge = edges_[ends];
    if (edge.cells.empty()) {
      edge.middle = static_cast<int>(nodes_.size());
      nodes_.push_back(mesh::between(nodes_[ends.first], nodes_[ends.second]));
    }
    edge.cells.push_back(size());
    cell.nodes.push_back(edge.middle);
  }
  if (corners.size() == 4) {
    cell.nodes.push_back(static_cast<int>(nodes_.size()));
    nodes_.push_back(point_of(cell.middle));
  }
  cells_.push_back(std::move(cell));
}

void Quadtree::split_cell(int index) {
  const Cell cell = cells_[index];
  if (cell.first_child != 0) {
    return;
  }
  for (std::size_t side = 0; cell.parent >= 0 && side < cell.outline.size(); ++side) {
    const Ends ends = ends_of(cells_[cell.parent], side);
    if (std::ranges::count(cell.corners(), ends.first) + std::ranges::count(cell.corners(), ends.second) > 0) {
      std::ranges::for_each(std::vector(edges_.at(ends).cells), [this](int larger) { split_cell(larger); });
    }
  }
  using Children = std::array<std::vector<int>, 4>;
  static const Children of_triangle{{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {4, 5, 3}}};
  static const Children of_square{{{0, 4, 8, 7}, {4, 1, 5, 8}, {8, 5, 2, 6}, {7, 8, 6, 3}}};
  cells_[index].first_child = size();
  for (std::vector<int> corners : cell.outline.size() == 3 ? of_triangle : of_square) {
    std::ranges::transform(corners, corners.begin(), [&](int node) { return cell.nodes[node]; });
    add_cell(corners, cell.region, index);
  }
}

bool Quadtree::split_all(const std::vector<int>& cells) {
  const int before = size();
  for (const int index : cells) {
    if (cells_[index].level < levels_) {
      split_cell(index);
    }
  }
  return size() > before;
}

void Quadtree::refine(const Segment& segment, bool with_ring) {
  while (split_all(leaves_at(segment))) {
  }
  std::set<int> corners;
  for (const int index : with_ring ? leaves_at(segment) : std::vector<int>()) {
    corners.insert(cells_[index].corners().begin(), cells_[index].corners().end());
  }
  for (const int node : corners) {
    refine({vec_of(nodes_[node]), vec_of(nodes_[node])}, false);
  }
}

void Quadtree::refine_around(const Vec& point, double radius) {
  while (split_all(leaves_at({point, point}, radius))) {
  }
}

std::vector<int> Quadtree::leaves() const {
  std::vector<int> found;
  for (int index = 0; index < size(); ++index) {
    if (cells_[index].first_child == 0) {
      found.push_back(index);
    }
  }
  return found;
}

std::vector<int> Quadtree::leaves_at(const Segment& segment, double distance) const {
  constexpr double rounding = 1e-7;
  std::vector<int> found;
  const auto visit = [&](const auto& self, int index) -> void {
    const Cell& cell = cells_[index];
    if (segment.distance_to(cell.middle) > cell.diameter + distance ||
        !is_within(cell.outline, segment, distance + rounding * cell.diameter)) {
      return;
    }
    if (cell.first_child == 0) {
      found.push_back(index);
    }
    for (int child = 0; child < 4 && cell.first_child != 0; ++child) {
      self(self, cell.first_child + child);
    }
  };
  for (int root = 0; root < roots_; ++root) {
    visit(visit, root);
  }
  return found;
}

int Quadtree::leaf_at(const Vec& point) const {
  const std::vector<int> near = leaves_at({point, point});
  return near.empty() ? -1
                      : std::ranges::max(near, {}, [&](int index) { return depth_in(cells_[index].outline, point); });
}

double Quadtree::finest_diameter_at(const Vec& point) const {
  double diameter = 0;
  for (const int index : leaves_at({point, point})) {
    diameter = std::max(diameter, std::ldexp(cells_[index].diameter, cells_[index].level - levels_));
  }
  return diameter;
}

double Quadtree::distance_to_boundary(const Vec& point) const {
  double least = HUGE_VAL;
  for (const Segment& edge : boundary_) {
    least = std::min(least, edge.distance_to(point));
  }
  return least;
}

std::map<int, Quadtree::Masters> Quadtree::hanging_nodes() const {
  std::map<int, Masters> hanging;
  for (const auto& [ends, edge] : edges_) {
    if (std::ranges::none_of(edge.cells, [this](int index) { return cells_[index].first_child == 0; })) {
      continue;
    }
    for (const auto& [near, far] : {ends, Ends(ends.second, ends.first)}) {
      if (const auto half = edges_.find(std::minmax(near, edge.middle)); half != edges_.end()) {
        hanging[half->second.middle] = {{{near, 0.375}, {edge.middle, 0.75}, {far, -0.125}}};
      }
    }
  }
  return hanging;
}

}  // namespace mesofit::xfem
