#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "mesostructure/container.hpp"

namespace mesofit::mesostructure {

/// Finds the things near a place. Each is listed in all the cells that its bounding box meets.
class CellGrid {
 public:
  /// The cells' edges are about `spacing` long.
  CellGrid(const Container& container, double spacing);

  /// A box is given by its centre and half its edges. It may reach across a periodic face.
  void insert(int item, const Eigen::Vector3d& centre, const Eigen::Vector3d& reach);

  /// The items in the cell of a point of the container.
  [[nodiscard]] std::span<const int> at(const Eigen::Vector3d& point) const;

  /// Fills `items` with all whose boxes may meet this one, each once.
  void find_near(const Eigen::Vector3d& centre, const Eigen::Vector3d& reach, std::vector<int>& items) const;

 private:
  /// Counts on beyond the container.
  [[nodiscard]] Eigen::Array3i index_of(const Eigen::Vector3d& point) const;
  /// The place in `cells_`, for an index less than one container's length outside.
  [[nodiscard]] int cell_at(Eigen::Array3i index) const;
  template <typename Visit>
  void for_each_cell(const Eigen::Vector3d& centre, const Eigen::Vector3d& reach, const Visit& visit) const;

  Eigen::Vector3d corner_;
  Eigen::Array3i counts_;
  Eigen::Array3d cells_per_length_;
  std::vector<std::vector<int>> cells_;
};

}  // namespace mesofit::mesostructure
