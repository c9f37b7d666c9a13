#include "models/crack_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fem/elements.hpp"

namespace mesofit::models {
namespace {

/// Less damage than this is the diffuse kind that any peak load leaves.
constexpr double cracked = 0.5;

double triangle_size(const mesh::Mesh& mesh, std::span<const int> nodes) {
  double area = 0;
  for (int point = 0; point < fem::Triangle6::points; ++point) {
    area += fem::Solid<fem::Triangle6>::geometry(point, mesh, nodes).measure;
  }
  return fem::Triangle6::size(area);
}

/// The mean size of a region's cracked cells; zero if there are none.
double size_along_crack(const mesh::Mesh& mesh, const mesh::CellGroup& region, const std::vector<double>& damage) {
  double sum = 0;
  int count = 0;
  for (int cell = 0; cell < region.size() && region.type == mesh::CellType::triangle6; ++cell) {
    if (damage[cell] > cracked) {
      sum += triangle_size(mesh, region.cell(cell));
      ++count;
    }
  }
  return count == 0 ? 0 : sum / count;
}

/// Where the constants vary, it is the mean over the cracked cells, of which there must be some.
double largest_element_along_crack(const fem::Problem& problem, int region, const std::vector<double>& damage) {
  const auto variation = problem.variations.find(region);
  if (variation == problem.variations.end()) {
    return problem.laws[region]->largest_element();
  }
  double sum = 0;
  int count = 0;
  for (std::size_t cell = 0; cell < damage.size(); ++cell) {
    if (damage[cell] > cracked) {
      sum += variation->second.largest_element[cell];
      ++count;
    }
  }
  return sum / count;
}

/// The largest damage among the cells that share a node with `group` and are not in it.
double damage_beside(const mesh::CellGroup& group, const mesh::Mesh& mesh, const fem::Snapshot& snapshot) {
  std::vector<bool> in_group(mesh.nodes.size());
  for (const int node : group.nodes) {
    in_group[node] = true;
  }
  double largest = 0;
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    const mesh::CellGroup& region = mesh.regions[index];
    for (int cell = 0; cell < region.size() && &region != &group; ++cell) {
      if (std::ranges::any_of(region.cell(cell), [&](int node) { return in_group[node]; })) {
        largest = std::max(largest, snapshot.regions[index].damage[cell]);
      }
    }
  }
  return largest;
}

}  // namespace

std::optional<Picture::Phase> phase_of(const mesh::CellGroup& region) {
  if (region.type == mesh::CellType::interface6) {
    return std::nullopt;
  }
  return region.name == "aggregate" ? Picture::Phase::aggregate
         : region.name == "outside" ? Picture::Phase::outside
                                    : Picture::Phase::matrix;
}

Picture picture_of(const mesh::Mesh& mesh, const fem::Snapshot& snapshot) {
  Picture picture{.points = mesh.nodes};
  for (std::size_t index = 0; index < mesh.regions.size(); ++index) {
    const mesh::CellGroup& region = mesh.regions[index];
    const std::optional<Picture::Phase> phase = phase_of(region);
    for (int cell = 0; cell < region.size(); ++cell) {
      const auto nodes = region.cell(cell);
      const double damage = snapshot.regions[index].damage[cell];
      // Through the middle nodes, so that aggregates look as round as they are.
      if (!phase) {
        picture.interfaces.push_back({{nodes[0], nodes[2]}, damage});
        picture.interfaces.push_back({{nodes[2], nodes[1]}, damage});
        continue;
      }
      for (const auto& [a, b, c] : {std::array{0, 3, 5}, {1, 4, 3}, {2, 5, 4}, {3, 4, 5}}) {
        picture.triangles.push_back({{nodes[a], nodes[b], nodes[c]}, *phase, damage});
      }
    }
  }
  return picture;
}

std::vector<Warning> crack_warnings(const fem::Problem& problem, const fem::Snapshot& snapshot) {
  std::vector<Warning> warnings;
  for (std::size_t index = 0; index < problem.laws.size(); ++index) {
    const mesh::CellGroup& region = problem.mesh.regions[index];
    const std::vector<double>& damage = snapshot.regions[index].damage;
    const double size = size_along_crack(problem.mesh, region, damage);
    if (const double largest = size > 0 ? largest_element_along_crack(problem, index, damage) : 0; size > largest) {
      warnings.push_back(
          {"elements-too-large",
           fmt::format(
               "The crack in the region \"{}\" runs through elements of {:.3g} mm, but its {} allows {:.3g} mm, "
               "so the work of fracture is not reliable. Lower mesh.size.",
               region.name, size, problem.laws[index]->averaging() ? "nonlocal radius" : "crack band", largest)});
    }
  }
  const auto outside = std::ranges::find(problem.mesh.regions, "outside", &mesh::CellGroup::name);
  if (outside != problem.mesh.regions.end() && damage_beside(*outside, problem.mesh, snapshot) > cracked) {
    warnings.push_back(
        {"damage-at-window-edge",
         "Damage reaches the edge of the window, beyond which the beam cannot crack. Raise window.width."});
  }
  const auto pad = problem.mesh.boundaries.find("load");
  if (pad != problem.mesh.boundaries.end() && damage_beside(pad->second, problem.mesh, snapshot) > cracked) {
    warnings.push_back({"damage-under-load",
                        "The material under the load has given way, so the end of the curve is not that of bending. "
                        "End the loading sooner, or raise load_width."});
  }
  return warnings;
}

}  // namespace mesofit::models
