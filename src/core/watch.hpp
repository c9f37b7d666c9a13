#pragma once

#include <cmath>
#include <functional>

namespace mesofit {

/// Long work calls this often with the share of it that is done. It may throw, to end the work.
struct Watch {
  std::function<void(double share)> listener;

  void operator()(double share) const {
    if (listener) {
      listener(share);
    }
  }

  /// For a piece of the work that lies between these shares.
  [[nodiscard]] Watch part(double from, double to) const {
    return {[whole = *this, from, to](double share) { whole(std::lerp(from, to, share)); }};
  }

  /// For one of so many equal pieces.
  [[nodiscard]] Watch piece(std::size_t number, std::size_t count) const {
    return part(static_cast<double>(number) / static_cast<double>(count),
                static_cast<double>(number + 1) / static_cast<double>(count));
  }
};

}  // namespace mesofit
