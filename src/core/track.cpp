#include "core/track.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mesofit {
namespace {

/// A curve's x and y over its length.
class ArcLength {
 public:
  explicit ArcLength(const Curve& curve) : x_{{0}, curve.x}, y_{{}, curve.y} {
    for (std::size_t i = 1; i < curve.x.size(); ++i) {
      x_.x.push_back(x_.x.back() + std::hypot(curve.x[i] - curve.x[i - 1], curve.y[i] - curve.y[i - 1]));
    }
    y_.x = x_.x;
  }

  [[nodiscard]] double of_row(std::size_t row) const { return x_.x[row]; }
  [[nodiscard]] double whole() const { return x_.x.back(); }

  /// The ends of `intervals` equal parts.
  [[nodiscard]] Curve divided(double from, double to, int intervals) const {
    std::vector<double> lengths(intervals + 1);
    for (int i = 0; i <= intervals; ++i) {
      lengths[i] = std::lerp(from, to, static_cast<double>(i) / intervals);
    }
    return {values_at(x_, lengths).value(), values_at(y_, lengths).value()};
  }

  /// The length at which the rows from `first` to `last` come nearest to a point.
  [[nodiscard]] double nearest_to(const std::array<double, 2>& point, std::size_t first, std::size_t last) const {
    double least = HUGE_VAL;
    double found = of_row(first);
    for (std::size_t i = first; i < last; ++i) {
      const double along_x = x_.y[i + 1] - x_.y[i];
      const double along_y = y_.y[i + 1] - y_.y[i];
      const double to_x = point[0] - x_.y[i];
      const double to_y = point[1] - y_.y[i];
      const double square = along_x * along_x + along_y * along_y;
      const double share = square > 0 ? std::clamp((to_x * along_x + to_y * along_y) / square, 0.0, 1.0) : 0;
      if (const double distance = std::hypot(to_x - share * along_x, to_y - share * along_y); distance < least) {
        least = distance;
        found = std::lerp(of_row(i), of_row(i + 1), share);
      }
    }
    return found;
  }

 private:
  Curve x_;
  Curve y_;
};

/// Noise adds length. So rows are averaged in blocks, until what is left of it is a fraction of a step.
Curve without_noise(const Curve& curve) {
  const auto rows = std::ssize(curve.x);
  const double noise = std::hypot(noise_of(curve.x), noise_of(curve.y));
  const auto block =
      std::min(static_cast<std::ptrdiff_t>(std::pow(3 * noise * static_cast<double>(rows), 2.0 / 3)), rows / 20);
  if (block < 2) {
    return curve;
  }
  Curve means{{curve.x.front()}, {curve.y.front()}};
  for (std::ptrdiff_t first = 0; first < rows; first += block) {
    const std::ptrdiff_t end = std::min(first + block, rows);
    means.x.push_back(std::reduce(curve.x.begin() + first, curve.x.begin() + end) / static_cast<double>(end - first));
    means.y.push_back(std::reduce(curve.y.begin() + first, curve.y.begin() + end) / static_cast<double>(end - first));
  }
  return means;
}

}  // namespace

Track::Track(std::span<const Curve> measured, int count) : places_(count + 1) {
  const auto curves = static_cast<double>(measured.size());
  for (const Curve& curve : measured) {
    const auto [low, high] = std::ranges::minmax(curve.x);
    extent_ = {extent_[0] + (high - low) / curves, extent_[1] + peak(curve) / curves};
  }
  for (const Curve& curve : measured) {
    const ArcLength length(without_noise(scaled(curve)));
    const Curve points = length.divided(0, length.whole(), count);
    for (int i = 0; i <= count; ++i) {
      places_[i] = {places_[i][0] + points.x[i] / curves, places_[i][1] + points.y[i] / curves};
    }
  }
  for (int i = 1; i <= count; ++i) {
    points_.x.push_back(extent_[0] * places_[i][0]);
    points_.y.push_back(extent_[1] * places_[i][1]);
    const Point& next = places_[std::min(i + 1, count)];
    const double angle = std::atan2(next[1] - places_[i - 1][1], next[0] - places_[i - 1][0]);
    tangents_.push_back({std::cos(angle), std::sin(angle)});
  }
  passes_peak_ = std::abs(points_.y.back()) < 0.9 * peak(points_);
}

Curve Track::scaled(const Curve& curve) const {
  Curve result = curve;
  for (std::size_t i = 0; i < curve.x.size(); ++i) {
    result.x[i] /= extent_[0];
    result.y[i] /= extent_[1];
  }
  return result;
}

std::optional<std::vector<double>> Track::values_of(const Curve& curve, bool is_noisy) const {
  constexpr double most_shortfall = 0.25;
  if (curve.x.size() < 2) {
    return std::nullopt;
  }
  const Curve own = is_noisy ? without_noise(scaled(curve)) : scaled(curve);
  const ArcLength length(own);
  const std::size_t top = row_of_peak(own);
  const double from = length.nearest_to(places_.front(), 0, top);
  const double to = length.nearest_to(places_.back(), passes_peak_ ? top : 0, own.x.size() - 1);
  const double shortfall = (places_.back()[0] - own.x.back()) * tangents_.back()[0] +
                           (places_.back()[1] - own.y.back()) * tangents_.back()[1];
  if (to == length.whole() && shortfall > most_shortfall) {
    return std::nullopt;
  }

  const Curve matches = length.divided(from, to, static_cast<int>(tangents_.size()));
  std::vector<double> values = points_.y;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Point way{matches.x[i + 1] - places_[i + 1][0], matches.y[i + 1] - places_[i + 1][1]};
    values[i] += extent_[1] * (tangents_[i][0] * way[1] - tangents_[i][1] * way[0]);
  }
  return values;
}

}  // namespace mesofit
