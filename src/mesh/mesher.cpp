#include "mesh/mesher.hpp"

#include <fmt/format.h>

#include <numbers>
#include <vector>

#include "core/error.hpp"
#include "mesh/outline.hpp"
#include "mesh/quadratic.hpp"
#include "mesh/size_field.hpp"
#include "mesh/triangulation.hpp"
#include "mesh/window.hpp"

namespace mesofit::mesh {

Mesh mesh_specimen(const Geometry& geometry, std::span<const mesostructure::Ellipse> aggregates,
                   const MeshOptions& options) {
  if (!(options.size > 0) || expected_triangles(geometry, !aggregates.empty(), options) > most_triangles) {
    throw SimulationFailure(fmt::format("the specimen cannot be meshed with elements of {:g} mm", options.size));
  }

  std::vector<mesostructure::Ellipse> meshed(aggregates.begin(), aggregates.end());
  if (geometry.window) {
    meshed = fit_to_window(aggregates, *geometry.window, options.size);
  }
  const SizeField field(geometry, !aggregates.empty(), options);
  const Outline outline = outline_of(geometry, meshed, field);
  Mesh mesh = quadratic_mesh(outline, triangulate(outline, field), options.interfaces);
  return options.is_quadratic ? mesh : without_middle_nodes(mesh);
}

// A section through spheres of the radius r and the volume fraction v has 3 v / (2 pi r^2) circles in a unit of area.
double expected_plane_unknowns(const Geometry& geometry, const mesostructure::Mix* mix, const MeshOptions& options) {
  constexpr double of_coarse_parts = 1.3;
  constexpr double triangles_around_grain = 40;
  double triangles = of_coarse_parts * expected_triangles(geometry, mix != nullptr, options);
  const double area = SizeField(geometry, mix != nullptr, options).fine_strip().area();
  for (const mesostructure::SizeClass& sieve : mix != nullptr ? mix->grading : mesostructure::Grading()) {
    const double radius = std::sqrt(sieve.min * sieve.max) / 2;
    triangles += triangles_around_grain * area * 3 * sieve.volume_fraction / (2 * std::numbers::pi * radius * radius);
  }
  return (options.is_quadratic ? 4 : 1) * triangles;
}

double expected_triangles(const Geometry& geometry, bool has_aggregates, const MeshOptions& options) {
  const double triangle_area = std::numbers::sqrt3 / 4 * options.size * options.size;
  return SizeField(geometry, has_aggregates, options).fine_strip().area() / triangle_area;
}

}  // namespace mesofit::mesh
