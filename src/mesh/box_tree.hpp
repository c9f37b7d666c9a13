#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace mesofit::mesh {

/// Parallel to the axes. It is empty at first.
struct BoundingBox {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void include(const Point& point);
  [[nodiscard]] bool contains(const Point& point) const;
};

/// A bounding volume hierarchy: finds the boxes that contain a point in O(log n), however much their sizes differ.
class BoxTree {
 public:
  explicit BoxTree(std::span<const BoundingBox> boxes);

  /// By their places in `boxes`.
  [[nodiscard]] std::vector<int> containing(const Point& point) const;

 private:
  /// The tree is implicit: the middle entry of a range is its root, and the two halves are its subtrees.
  struct Entry {
    BoundingBox own;
    BoundingBox of_subtree;
    int index = 0;
  };

  static void arrange(std::span<Entry> range);
  static void search(std::span<const Entry> range, const Point& point, std::vector<int>& found);

  std::vector<Entry> entries_;
};

}  // namespace mesofit::mesh
