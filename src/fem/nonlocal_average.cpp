#include "fem/nonlocal_average.hpp"

#include "fem/elements.hpp"

namespace mesofit::fem {

PointCloud::PointCloud(const Problem& problem, const Part& part, std::span<const int> regions, int rank) {
  for (const int region : regions) {
    const mesh::CellGroup& group = problem.mesh.regions[region];
    const std::vector<int>& cells = part.cells(region, rank);
    with_element(group.type, [&]<class Element>(Element) {
      for (std::size_t first = 0; first < cells.size(); first += lane_count) {
        for (int point = 0; point < Element::points; ++point) {
          for (std::size_t place = first; place < first + lane_count; ++place) {
            const auto geometry =
                Element::geometry(point, problem.mesh, group.cell(cells[std::min(place, cells.size() - 1)]));
            positions.push_back(geometry.position);
            measures.push_back(place < cells.size() ? geometry.measure : 0);
          }
        }
      }
    });
  }
}

std::unique_ptr<NonlocalAverage> make_average(const Problem& problem, const Part& part, std::span<const int> regions,
                                              const materials::Averaging& averaging) {
  auto average = averaging.is_gaussian ? make_grid_average(problem, part, regions, averaging.radius) : nullptr;
  return average ? std::move(average) : make_pair_average(problem, part, regions, averaging);
}

}  // namespace mesofit::fem
