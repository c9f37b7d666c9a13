#pragma once

#include <array>
#include <string>
#include <vector>

namespace mesofit {

/// A place on a specimen's surface, or a displacement along it.
using Place = std::array<double, 2>;

/// A series of measured fields as the numbers that a model is compared with.
struct FieldData {
  enum class Quantity { x, y, load };

  /// Along x and y it is a displacement in mm, or in a balance the force that is left over at a node. Loads are in N.
  struct Reading {
    int frame = 0;
    Quantity quantity{};
    /// Not of a load.
    int place = 0;
    double value = 0;
    /// Its standard deviation.
    double noise = 0;
  };

  /// One line for people.
  std::string source;
  /// Whether it is the balance of the virtual fields method.
  bool is_balance = false;
  /// Each frame's number in the user's series.
  std::vector<int> frames;
  /// In the model's coordinates. Each stands for a square whose side is the spacing.
  std::vector<Place> places;
  double spacing = 0;
  /// Frame by frame. A place that has an x has a y right after it.
  std::vector<Reading> readings;
};

}  // namespace mesofit
