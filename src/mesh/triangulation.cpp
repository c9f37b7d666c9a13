#include "mesh/triangulation.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <cmath>
#include <map>

#include "core/error.hpp"
#include "mesh/gmsh_model.hpp"
#include "mesh/patches.hpp"
#include "mesh/plane.hpp"
#include "mesh/smoothing.hpp"

namespace mesofit::mesh {
namespace {

constexpr int gmsh_triangle = 2;
constexpr int gmsh_frontal_delaunay = 6;

/// Gmsh's tags count from 1: point, segment or patch i has the tag i + 1.
void describe_geometry(const Outline& outline, const std::vector<Patch>& patches) {
  namespace geo = gmsh::model::geo;
  for (int point = 0; point < outline.points.size(); ++point) {
    geo::addPoint(outline.points[point][0], outline.points[point][1], 0, 0, point + 1);
  }
  for (int segment = 0; segment < outline.segments.size(); ++segment) {
    geo::addLine(outline.segments[segment].from + 1, outline.segments[segment].to + 1, segment + 1);
    geo::mesh::setTransfiniteCurve(segment + 1, 2);
  }
  for (int patch = 0; patch < patches.size(); ++patch) {
    std::vector<int> loops;
    for (const std::vector<Step>& loop : patches[patch].loops) {
      std::vector<int> lines;
      lines.reserve(loop.size());
      for (const Step& step : loop) {
        lines.push_back(step.reversed ? -(step.segment + 1) : step.segment + 1);
      }
      loops.push_back(geo::addCurveLoop(lines));
    }
    geo::addPlaneSurface(loops, patch + 1);
  }
  geo::synchronize();
}

void generate_triangles(const SizeField& field) {
  gmsh::option::setNumber("Mesh.Algorithm", gmsh_frontal_delaunay);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  // Gmsh would spend a third of its time on measuring straight lines and on a smoother that does no better than ours.
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1);
  gmsh::option::setNumber("Mesh.Smoothing", 0);
  gmsh::model::mesh::setSizeCallback([&](int, int, double x, double y, auto... /*rest*/) { return field.at({x, y}); });
  gmsh::model::mesh::generate(2);
}

/// Our number for each of Gmsh's nodes. Appends the nodes that Gmsh has made to `points`.
std::map<std::size_t, int> collect_points(std::vector<Point>& points) {
  std::map<Point, int> given;
  for (int point = 0; point < points.size(); ++point) {
    given[points[point]] = point;
  }
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);

  std::map<std::size_t, int> numbers;
  for (std::size_t node = 0; node < tags.size(); ++node) {
    const Point point{coordinates[3 * node], coordinates[3 * node + 1]};
    const auto [entry, is_new] = given.try_emplace(point, static_cast<int>(points.size()));
    if (is_new) {
      points.push_back(point);
    }
    numbers[tags[node]] = entry->second;
  }
  return numbers;
}

Triangulation collect_triangles(const Outline& outline, const std::vector<Patch>& patches) {
  Triangulation result{.points = outline.points};
  const std::map<std::size_t, int> numbers = collect_points(result.points);
  for (int patch = 0; patch < patches.size(); ++patch) {
    std::vector<std::size_t> unused;
    std::vector<std::size_t> nodes;
    gmsh::model::mesh::getElementsByType(gmsh_triangle, unused, nodes, patch + 1);

    double covered = 0;
    for (std::size_t first = 0; first < nodes.size(); first += 3) {
      std::array corners{numbers.at(nodes[first]), numbers.at(nodes[first + 1]), numbers.at(nodes[first + 2])};
      const double area = signed_area(result.points[corners[0]], result.points[corners[1]], result.points[corners[2]]);
      if (area < 0) {
        std::swap(corners[1], corners[2]);
      }
      covered += std::abs(area);
      result.triangles.push_back({corners, patches[patch].phase});
    }
    if (!(std::abs(covered - patches[patch].area) <= 1e-8 * patches[patch].area)) {
      throw SimulationFailure(
          fmt::format("Gmsh covered {:g} mm² of a region of {:g} mm²", covered, patches[patch].area));
    }
  }
  return result;
}

}  // namespace

Triangulation triangulate(const Outline& outline, const SizeField& field) {
  const std::vector<Patch> patches = patches_of(outline);
  const GmshModel model;
  describe_geometry(outline, patches);
  model.check();
  generate_triangles(field);
  model.check();
  Triangulation triangulation = collect_triangles(outline, patches);
  smooth(triangulation, static_cast<int>(outline.points.size()));
  return triangulation;
}

}  // namespace mesofit::mesh
