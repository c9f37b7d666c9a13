#include "mesh/spacing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "core/error.hpp"
#include "mesh/plane.hpp"
#include "mesh/window.hpp"

namespace mesofit::mesh {
namespace {

using mesostructure::Ellipse;
using mesostructure::Rectangle;

constexpr double largest_turn = std::numbers::pi / 4;
constexpr double bridge_factor = 1.3;

/// The length of the ellipse per unit of its parameter, given that parameter's cosine and sine.
double speed_on(const Ellipse& ellipse, double cosine, double sine) {
  return distance({0, 0}, {ellipse.major * sine, ellipse.minor * cosine});
}

double curvature_on(const Ellipse& ellipse, double speed) {
  return ellipse.major * ellipse.minor / (speed * speed * speed);
}

double length_in_bridge(const Point& point, double gap, double curvature) {
  if (!(gap * curvature > 1e-7)) {
    throw SimulationFailure(
        fmt::format("an aggregate touches another or the specimen's face near ({:.4g}, {:.4g})", point[0], point[1]));
  }
  return bridge_factor * std::sqrt(gap / curvature);
}

/// The edge length at `point`, on a surface of `curvature`, that the bridge to `other` allows. The gap is taken to
/// the tangent where the ray from the centre leaves the ellipse, which errs on the small side.
double length_facing(const Ellipse& other, const Point& point, double curvature) {
  const double dx = point[0] - other.x;
  const double dy = point[1] - other.y;
  const double u = (std::cos(other.angle) * dx + std::sin(other.angle) * dy) / other.major;
  const double v = (std::cos(other.angle) * dy - std::sin(other.angle) * dx) / other.minor;
  const double scale = distance({0, 0}, {u, v});
  const double speed = speed_on(other, u / scale, v / scale);
  const double gap = (scale - 1) * other.major * other.minor / speed;
  return length_in_bridge(point, gap, std::max(curvature, curvature_on(other, speed)));
}

double distance_to_side(const Side& side, const Point& point) {
  const double dx = side.to[0] - side.from[0];
  const double dy = side.to[1] - side.from[1];
  const double share = ((point[0] - side.from[0]) * dx + (point[1] - side.from[1]) * dy) / (dx * dx + dy * dy);
  return distance(point, between(side.from, side.to, std::clamp(share, 0.0, 1.0)));
}

/// Divides [from, to] so that the integral of `edges_per_unit` is the same over each piece, and about 1 at most.
std::vector<double> equidistribute(double from, double to, const std::function<double(double)>& edges_per_unit,
                                   int fewest) {
  constexpr double edges_per_step = 0.125;
  std::vector<double> places{from};
  std::vector<double> edges{0};
  double density = edges_per_unit(from);
  while (places.back() < to) {
    const double next = std::min(places.back() + edges_per_step / density, to);
    const double next_density = edges_per_unit(next);
    edges.push_back(edges.back() + (next - places.back()) * (density + next_density) / 2);
    places.push_back(next);
    density = next_density;
  }

  // Edges that are slightly too long are better than one more.
  const int count = std::max(fewest, static_cast<int>(std::ceil(edges.back() - 0.3)));
  std::vector<double> nodes{from};
  for (int node = 1; node < count; ++node) {
    const double wanted = edges.back() * node / count;
    const auto step = std::ranges::upper_bound(edges, wanted) - edges.begin();
    const double share = (wanted - edges[step - 1]) / (edges[step] - edges[step - 1]);
    nodes.push_back(std::lerp(places[step - 1], places[step], share));
  }
  nodes.push_back(to);
  return nodes;
}

}  // namespace

Spacing::Spacing(const SizeField& field, std::span<const Ellipse> aggregates, std::span<const Side> faces,
                 std::span<const Side> window_sides)
    : field_(field), aggregates_(aggregates), faces_(faces), window_sides_(window_sides) {
  for (const Ellipse& aggregate : aggregates) {
    const double margin = field.at({aggregate.x, aggregate.y});
    const Rectangle box = bounds(aggregate);
    reaches_.push_back({box.left - margin, box.right + margin, box.bottom - margin, box.top + margin});
  }
}

std::vector<Ellipse> Spacing::neighbours(const Rectangle& box, int excluded) const {
  std::vector<Ellipse> near;
  for (int other = 0; other < aggregates_.size(); ++other) {
    const Rectangle& reach = reaches_[other];
    const bool meets =
        reach.left < box.right && box.left < reach.right && reach.bottom < box.top && box.bottom < reach.top;
    if (meets && other != excluded) {
      near.push_back(aggregates_[other]);
    }
  }
  return near;
}

std::vector<double> Spacing::along_side(const Side& side) const {
  const auto [left, right] = std::minmax(side.from[0], side.to[0]);
  const auto [bottom, top] = std::minmax(side.from[1], side.to[1]);
  std::vector<Ellipse> near = neighbours({left, right, bottom, top}, -1);
  for (const Side& window_side : window_sides_) {
    if (side.from[0] == window_side.from[0] && side.to[0] == window_side.from[0]) {
      std::erase_if(near, [&](const Ellipse& other) { return !crossings(other, side.from[0]).empty(); });
    }
  }

  const auto edges_per_unit = [&](double share) {
    const Point point = between(side.from, side.to, share);
    double length = field_.at(point);
    for (const Ellipse& other : near) {
      length = std::min(length, length_facing(other, point, 0));
    }
    return distance(side.from, side.to) / length;
  };
  return equidistribute(0, 1, edges_per_unit, 1);
}

std::vector<double> Spacing::along_arc(int aggregate, double from, double to) const {
  const Ellipse& ellipse = aggregates_[aggregate];
  const std::vector<Ellipse> near = neighbours(bounds(ellipse), aggregate);
  std::vector<Side> walls(faces_.begin(), faces_.end());
  std::ranges::copy_if(window_sides_, std::back_inserter(walls),
                       [&](const Side& side) { return crossings(ellipse, side.from[0]).empty(); });

  const auto edges_per_unit = [&](double t) {
    const auto [x, y] = point_at(ellipse, t);
    const Point point{x, y};
    const double speed = speed_on(ellipse, std::cos(t), std::sin(t));
    const double curvature = curvature_on(ellipse, speed);
    double length = std::min(field_.at(point), largest_turn / curvature);
    for (const Ellipse& other : near) {
      length = std::min(length, length_facing(other, point, curvature));
    }
    for (const Side& wall : walls) {
      length = std::min(length, length_in_bridge(point, distance_to_side(wall, point), curvature));
    }
    return speed / length;
  };
  return equidistribute(from, to, edges_per_unit, 2);
}

}  // namespace mesofit::mesh
