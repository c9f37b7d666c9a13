#include "fem/problem.hpp"

#include <cmath>

#include "fem/elements.hpp"

namespace mesofit::fem {

std::vector<mesh::Point> integration_points(const mesh::Mesh& mesh, const mesh::CellGroup& region) {
  std::vector<mesh::Point> positions;
  with_element(region.type, [&]<class Element>(Element /*element*/) {
    for (int cell = 0; cell < region.size(); ++cell) {
      for (int point = 0; point < Element::points; ++point) {
        positions.push_back(Element::geometry(point, mesh, region.cell(cell)).position);
      }
    }
  });
  return positions;
}

double cell_size(const mesh::Mesh& mesh, const mesh::CellGroup& region, int cell) {
  return with_element(region.type, [&]<class Element>(Element /*element*/) {
    if constexpr (Element::is_solid) {
      double area = 0;
      for (int point = 0; point < Element::points; ++point) {
        area += Element::geometry(point, mesh, region.cell(cell)).measure;
      }
      return Element::size(area);
    } else {
      return 0.0;
    }
  });
}

LinearForm boundary_mean(const mesh::Mesh& mesh, const std::string& boundary, int axis, double factor) {
  const mesh::CellGroup& edges = mesh.boundaries.at(boundary);
  LinearForm form;
  double length = 0;
  for (int edge = 0; edge < edges.size(); ++edge) {
    const auto nodes = edges.cell(edge);
    for (int point = 0; point < Line3::points; ++point) {
      const mesh::Point tangent = interpolate(Line3::slope[point], mesh, nodes);
      const double weight = Line3::weight[point] * std::hypot(tangent[0], tangent[1]);
      form.push_back({{nodes[point], axis}, weight});
      length += weight;
    }
  }
  for (WeightedDof& term : form) {
    term.weight *= factor / length;
  }
  return form;
}

std::vector<Dof> boundary_dofs(const mesh::Mesh& mesh, const std::string& boundary, int axis) {
  std::vector<Dof> dofs;
  for (const int node : mesh.boundaries.at(boundary).nodes) {
    dofs.push_back({node, axis});
  }
  return dofs;
}

}  // namespace mesofit::fem
