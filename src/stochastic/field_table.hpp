#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace mesofit::stochastic {

/// A function that is too slow to be called for each node of a field, as a polygon. It is level beyond its ends.
class FunctionTable {
 public:
  template <class Function>
  FunctionTable(double low, double high, int intervals, const Function& function)
      : low_(low), high_(high), per_unit_(intervals / (high - low)) {
    double value = function(low);
    for (int i = 0; i < intervals; ++i) {
      const double next = function(low + (i + 1) / per_unit_);
      const double slope = (next - value) * per_unit_;
      pieces_.push_back({value - slope * i / per_unit_, slope});
      value = next;
    }
    pieces_.push_back({value, 0});
  }

  [[nodiscard]] double operator()(double x) const {
    double result = 0;
    look_up({&x, 1}, &result);
    return result;
  }

  /// In two loops, the first of which is vectorised, and neither of which has a branch.
  void look_up(std::span<const double> arguments, double* __restrict results) const {
    const double low = low_;
    const double high = high_;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const double x = arguments[i];
      results[i] = std::min(std::max(x, low), high) - low;
    }
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const Piece& piece = pieces_[static_cast<int>(results[i] * per_unit_)];
      results[i] = piece.intercept + piece.slope * results[i];
    }
  }

 private:
  /// A line over the distance from the low end.
  struct Piece {
    double intercept;
    double slope;
  };

  double low_;
  double high_;
  double per_unit_;
  std::vector<Piece> pieces_;
};

}  // namespace mesofit::stochastic
