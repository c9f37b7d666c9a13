#include "mesh/window.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mesofit::mesh {
namespace {

using mesostructure::Ellipse;

/// Shares of an aggregate's half width. A circle that is cut this deep meets the side at 26 degrees.
constexpr double shallowest_cut = 0.1;
constexpr double least_clearance = 0.05;

/// The parameter of the ellipse's rightmost point.
double rightmost(const Ellipse& ellipse) {
  return std::atan2(-ellipse.minor * std::sin(ellipse.angle), ellipse.major * std::cos(ellipse.angle));
}

/// Shrinks an aggregate that grazes the side at `x` towards its point farthest from there. `outward` is 1 for the
/// right side and -1 for the left.
Ellipse clear_of_side(const Ellipse& ellipse, double x, double outward) {
  const double half_width = bounds(ellipse).width() / 2;
  const double overhang = (outward * (ellipse.x - x) + half_width) / half_width;
  if (overhang <= -least_clearance || overhang >= shallowest_cut) {
    return ellipse;
  }
  const double factor = 1 - (overhang + least_clearance) / 2;
  const auto anchor = point_at(ellipse, rightmost(ellipse) + (outward > 0 ? std::numbers::pi : 0));
  return {.x = anchor[0] + factor * (ellipse.x - anchor[0]),
          .y = anchor[1] + factor * (ellipse.y - anchor[1]),
          .major = factor * ellipse.major,
          .minor = factor * ellipse.minor,
          .angle = ellipse.angle};
}

}  // namespace

std::vector<Ellipse> fit_to_window(std::span<const Ellipse> aggregates, const mesostructure::Rectangle& window,
                                   double size) {
  std::vector<Ellipse> fitted;
  for (const Ellipse& aggregate : aggregates) {
    const Ellipse ellipse = clear_of_side(clear_of_side(aggregate, window.left, -1), window.right, 1);
    const mesostructure::Rectangle box = bounds(ellipse);
    const double reach = std::min(box.right - window.left, window.right - box.left);
    const double thinnest = std::max(shallowest_cut * box.width() / 2, size / 4);
    if (reach >= std::min(thinnest, box.width())) {
      fitted.push_back(ellipse);
    }
  }
  return fitted;
}

std::vector<double> crossings(const Ellipse& ellipse, double x) {
  // Along the ellipse, x = centre + half width * cos(t - rightmost).
  const double cosine = (x - ellipse.x) / (bounds(ellipse).width() / 2);
  if (std::abs(cosine) >= 1) {
    return {};
  }
  return {rightmost(ellipse) - std::acos(cosine), rightmost(ellipse) + std::acos(cosine)};
}

}  // namespace mesofit::mesh
