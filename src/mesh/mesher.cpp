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

Mesh mesh_specimen(const Specimen& specimen, std::span<const mesostructure::Ellipse> aggregates,
                   const MeshOptions& options) {
  if (const auto problem = specimen_problem(specimen)) {
    throw SimulationFailure(problem->cause);
  }
  if (!(options.size > 0) || expected_triangles(specimen, !aggregates.empty(), options) > most_triangles) {
    throw SimulationFailure(fmt::format("the specimen cannot be meshed with elements of {:g} mm", options.size));
  }

  std::vector<mesostructure::Ellipse> meshed(aggregates.begin(), aggregates.end());
  if (const auto window = aggregate_zone(specimen).window) {
    meshed = fit_to_window(aggregates, *window, options.size);
  }
  const SizeField field(specimen, !aggregates.empty(), options);
  const Outline outline = outline_of(specimen, meshed, field);
  Mesh mesh = quadratic_mesh(outline, triangulate(outline, field), options.interfaces);
  return options.is_quadratic ? mesh : without_middle_nodes(mesh);
}

double expected_triangles(const Specimen& specimen, bool has_aggregates, const MeshOptions& options) {
  const double triangle_area = std::numbers::sqrt3 / 4 * options.size * options.size;
  return SizeField(specimen, has_aggregates, options).fine_strip().area() / triangle_area;
}

}  // namespace mesofit::mesh
