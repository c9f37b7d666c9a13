#include "mesostructure/cell_grid.hpp"

#include <algorithm>

namespace mesofit::mesostructure {

CellGrid::CellGrid(const Container& container, double spacing)
    : corner_(container.corner),
      counts_((container.size.array() / spacing).ceil().cast<int>()),
      cells_per_length_(counts_.cast<double>() / container.size.array()),
      cells_(counts_.prod()) {}

Eigen::Array3i CellGrid::index_of(const Eigen::Vector3d& point) const {
  // Shifted to be positive, where a cast rounds down.
  return ((point - corner_).array() * cells_per_length_ + counts_.cast<double>()).cast<int>() - counts_;
}

int CellGrid::cell_at(Eigen::Array3i index) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (index[axis] < 0) {
      index[axis] += counts_[axis];
    } else if (index[axis] >= counts_[axis]) {
      index[axis] -= counts_[axis];
    }
  }
  return (index.x() * counts_.y() + index.y()) * counts_.z() + index.z();
}

template <typename Visit>
void CellGrid::for_each_cell(const Eigen::Vector3d& centre, const Eigen::Vector3d& reach, const Visit& visit) const {
  const Eigen::Array3i first = index_of(centre - reach);
  const Eigen::Array3i last = index_of(centre + reach).min(first + counts_ - 1);
  for (int x = first.x(); x <= last.x(); ++x) {
    for (int y = first.y(); y <= last.y(); ++y) {
      for (int z = first.z(); z <= last.z(); ++z) {
        visit(cell_at({x, y, z}));
      }
    }
  }
}

void CellGrid::insert(int item, const Eigen::Vector3d& centre, const Eigen::Vector3d& reach) {
  for_each_cell(centre, reach, [&](int cell) { cells_[cell].push_back(item); });
}

std::span<const int> CellGrid::at(const Eigen::Vector3d& point) const {
  return cells_[cell_at(index_of(point))];
}

void CellGrid::find_near(const Eigen::Vector3d& centre, const Eigen::Vector3d& reach, std::vector<int>& items) const {
  items.clear();
  for_each_cell(centre, reach, [&](int cell) {
    for (const int item : cells_[cell]) {
      if (std::ranges::find(items, item) == items.end()) {
        items.push_back(item);
      }
    }
  });
}

}  // namespace mesofit::mesostructure
