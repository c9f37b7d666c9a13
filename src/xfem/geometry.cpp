#include "xfem/geometry.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::xfem {
namespace {

Segment edge_of(const Polygon& polygon, std::size_t index) {
  return {polygon[index], polygon[(index + 1) % polygon.size()]};
}

/// Places and weights between 0 and 1.
std::span<const std::array<double, 2>> gauss_line(bool is_fine) {
  static constexpr auto three = std::to_array<std::array<double, 2>>(
      {{0.11270166537925831, 5.0 / 18}, {0.5, 4.0 / 9}, {0.88729833462074169, 5.0 / 18}});
  static constexpr auto five = std::to_array<std::array<double, 2>>({{0.046910077030668004, 0.11846344252809454},
                                                                     {0.23076534494715845, 0.23931433524968323},
                                                                     {0.5, 64.0 / 225},
                                                                     {0.76923465505284155, 0.23931433524968323},
                                                                     {0.95308992296933200, 0.11846344252809454}});
  return is_fine ? std::span<const std::array<double, 2>>(five) : three;
}

}  // namespace

double Segment::share_nearest(const Vec& point) const {
  const double square = (to - from).squaredNorm();
  return square > 0 ? std::clamp((point - from).dot(to - from) / square, 0.0, 1.0) : 0;
}

double Segment::distance_to(const Segment& other) const {
  return meets(other) ? 0
                      : std::min({distance_to(other.from), distance_to(other.to), other.distance_to(from),
                                  other.distance_to(to)});
}

std::optional<double> Segment::meets(const Segment& other) const {
  constexpr double rounding = 1e-9;
  const double skew = cross(to - from, other.to - other.from);
  if (std::abs(skew) <= rounding * length() * other.length()) {
    return std::nullopt;
  }
  const double own = cross(other.from - from, other.to - other.from) / skew;
  const double its = cross(other.from - from, to - from) / skew;
  return std::max(std::abs(own - 0.5), std::abs(its - 0.5)) <= 0.5 + rounding ? std::optional(std::clamp(own, 0.0, 1.0))
                                                                              : std::nullopt;
}

double area_of(const Polygon& polygon) {
  double area = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    area += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]) / 2;
  }
  return area;
}

Vec middle_of(const Polygon& polygon) {
  Vec sum = Vec::Zero();
  for (const Vec& corner : polygon) {
    sum += corner;
  }
  return sum / static_cast<double>(polygon.size());
}

double diameter_of(const Polygon& polygon) {
  double square = 0;
  for (const Vec& a : polygon) {
    for (const Vec& b : polygon) {
      square = std::max(square, (a - b).squaredNorm());
    }
  }
  return std::sqrt(square);
}

double depth_in(const Polygon& polygon, const Vec& point) {
  double depth = HUGE_VAL;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    depth = std::min(depth, cross(edge_of(polygon, i).direction(), point - polygon[i]));
  }
  return depth;
}

bool is_within(const Polygon& polygon, const Segment& segment, double distance) {
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    if (segment.distance_to(edge_of(polygon, i)) <= distance) {
      return true;
    }
  }
  return depth_in(polygon, segment.from) >= 0;
}

std::array<Polygon, 2> split(const Polygon& polygon, const Vec& through, const Vec& along) {
  const double rounding = 1e-8 * diameter_of(polygon) * along.norm();
  const auto height = [&](const Vec& corner) {
    const double value = cross(along, corner - through);
    return std::abs(value) < rounding ? 0 : value;
  };
  std::array<Polygon, 2> parts;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Segment edge = edge_of(polygon, i);
    const double here = height(edge.from);
    const double next = height(edge.to);
    for (const int side : {0, 1}) {
      if (side == 0 ? here >= 0 : here <= 0) {
        parts[side].push_back(edge.from);
      }
      if (here * next < 0) {
        parts[side].push_back(edge.at(here / (here - next)));
      }
    }
  }
  for (Polygon& part : parts) {
    part.resize(part.size() < 3 ? 0 : part.size());
  }
  return parts;
}

std::vector<WeightedPoint> quadrature(Polygon polygon, bool is_fine, const std::optional<Vec>& apex) {
  if (apex) {
    std::rotate(polygon.begin(),
                std::ranges::min_element(polygon, {}, [&](const Vec& at) { return (at - *apex).norm(); }),
                polygon.end());
  }
  const double negligible = 1e-12 * area_of(polygon);
  std::vector<WeightedPoint> points;
  for (std::size_t i = 1; i + 1 < polygon.size(); i += apex ? 1 : 2) {
    const Segment near{polygon[0], polygon[apex || i + 2 == polygon.size() ? 0 : i + 2]};
    const Segment far{polygon[i], polygon[i + 1]};
    for (const auto& [out, out_weight] : gauss_line(is_fine)) {
      for (const auto& [across, across_weight] : gauss_line(is_fine)) {
        const Segment ray{near.at(across), far.at(across)};
        const double area = cross(ray.to - ray.from, (1 - out) * (near.to - near.from) + out * (far.to - far.from));
        if (area > negligible) {
          points.push_back({ray.at(out), out_weight * across_weight * area});
        }
      }
    }
  }
  return points;
}

}  // namespace mesofit::xfem
