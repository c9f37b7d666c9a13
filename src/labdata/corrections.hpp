#pragma once

#include <array>
#include <optional>

#include "labdata/measurement.hpp"

namespace mesofit::labdata {

/// What a testing machine has added to a curve. They are taken out in this order.
struct Corrections {
  struct Axis {
    /// The reading of the unloaded specimen, or whether that is the first row's.
    double offset = 0;
    bool starts_at_zero = false;
    /// Whether the model's channel is positive, so that a record of negative values is to be turned.
    bool is_positive = false;
  };

  Axis x;
  Axis y;
  /// Whether the model never goes back beyond its start, so that a stroke which does is the machine's way home.
  bool stays_beyond_start = false;
  bool smooths_jitter = true;
  /// The machine's own x for a y of one.
  double compliance = 0;
  /// The toe is replaced by the straight line through the rise between these shares of the peak; by default, through
  /// its steepest part.
  bool removes_toe = false;
  std::optional<std::array<double, 2>> straight_part;
};

/// Keeps the curve as it was in `raw`, and says in `corrections` and `notices` what it did. Throws InputError at
/// `where`.
void correct(MeasuredCurve& curve, const Corrections& corrections, const Location& where);

}  // namespace mesofit::labdata
