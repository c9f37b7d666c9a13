#include "mesh/box_tree.hpp"

#include <algorithm>

#include "mesh/space.hpp"

namespace mesofit::mesh {

void BoundingBox::include(const Point& point) {
  for (int axis = 0; axis < 3; ++axis) {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

bool BoundingBox::contains(const Point& point) const {
  return std::ranges::equal(low, point, std::less_equal()) && std::ranges::equal(point, high, std::less_equal());
}

BoxTree::BoxTree(std::span<const BoundingBox> boxes) {
  for (int index = 0; index < std::ssize(boxes); ++index) {
    entries_.push_back({.own = boxes[index], .index = index});
  }
  arrange(entries_);
}

// Splits at the median, along the axis on which the boxes lie furthest apart.
void BoxTree::arrange(std::span<Entry> range) {
  if (range.empty()) {
    return;
  }
  BoundingBox all;
  BoundingBox of_corners;
  for (const Entry& entry : range) {
    all.include(entry.own.low);
    all.include(entry.own.high);
    of_corners.include(entry.own.low);
  }
  const Point spread = difference(of_corners.high, of_corners.low);
  const auto axis = std::ranges::max_element(spread) - spread.begin();
  const std::size_t middle = range.size() / 2;
  std::ranges::nth_element(range, range.begin() + middle, {},
                           [axis](const Entry& entry) { return entry.own.low[axis]; });
  range[middle].of_subtree = all;
  arrange(range.first(middle));
  arrange(range.subspan(middle + 1));
}

void BoxTree::search(std::span<const Entry> range, const Point& point, std::vector<int>& found) {
  const std::size_t middle = range.size() / 2;
  if (range.empty() || !range[middle].of_subtree.contains(point)) {
    return;
  }
  if (range[middle].own.contains(point)) {
    found.push_back(range[middle].index);
  }
  search(range.first(middle), point, found);
  search(range.subspan(middle + 1), point, found);
}

std::vector<int> BoxTree::containing(const Point& point) const {
  std::vector<int> found;
  search(entries_, point, found);
  return found;
}

}  // namespace mesofit::mesh
