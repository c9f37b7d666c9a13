#include "mesh/contour.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::mesh {
namespace {

/// The places along a beam's top or bottom face where a node must be, from left to right.
class Stations {
 public:
  explicit Stations(const mesostructure::Zone& zone) : length_(zone.mould.right), x_{0, length_} {
    if (zone.window) {
      insert(zone.window->left);
      insert(zone.window->right);
    }
  }

  /// Adds a station, unless one is there but for rounding, and returns where it is.
  double add(double x) {
    x = std::clamp(x, 0.0, length_);
    const auto near = std::ranges::find_if(x_, [&](double other) { return std::abs(other - x) < 1e-9 * length_; });
    if (near != x_.end()) {
      return *near;
    }
    insert(x);
    return x;
  }

  [[nodiscard]] const std::vector<double>& x() const { return x_; }

 private:
  void insert(double x) { x_.insert(std::ranges::upper_bound(x_, x), x); }

  double length_;
  std::vector<double> x_;
};

Contour contour_of_shape(const Prism& prism) {
  const Point lower_left{0, 0};
  const Point lower_right{prism.width, 0};
  const Point upper_right{prism.width, prism.height};
  const Point upper_left{0, prism.height};
  return {.sides = {{lower_left, lower_right, "bottom"},
                    {lower_right, upper_right, "right"},
                    {upper_right, upper_left, "top"},
                    {upper_left, lower_left, "left"}},
          .landmarks = {{"corner", lower_left}}};
}

Contour contour_of_shape(const Cylinder& cylinder) {
  const double radius = cylinder.diameter / 2;
  Contour contour{.sides = {{{0, 0}, {radius, 0}, "bottom"}}};
  const auto go_to = [&](const Point& to, const char* boundary) {
    if (to != contour.sides.back().to) {
      contour.sides.push_back({contour.sides.back().to, to, boundary});
    }
  };
  if (const auto notch = aggregate_zone(cylinder).notch) {
    contour.landmarks = {{"lower_gauge", {radius, (cylinder.height - cylinder.gauge_length) / 2}},
                         {"upper_gauge", {radius, (cylinder.height + cylinder.gauge_length) / 2}}};
    go_to(contour.landmarks["lower_gauge"], "right");
    go_to({radius, notch->bottom}, "right");
    go_to({notch->left, notch->bottom}, "");
    go_to({notch->left, notch->top}, "");
    go_to({radius, notch->top}, "");
    go_to(contour.landmarks["upper_gauge"], "right");
  }
  go_to({radius, cylinder.height}, "right");
  go_to({0, cylinder.height}, "top");
  go_to({0, 0}, "axis");
  return contour;
}

void add_bottom_face(const Beam& beam, Contour& contour) {
  const double midspan = beam.length / 2;
  const double gauge = beam.notch > 0 ? beam.notch_width : beam.depth / 2;
  Stations stations(aggregate_zone(beam));
  const double left_mouth = stations.add(midspan - gauge / 2);
  const double right_mouth = stations.add(midspan + gauge / 2);
  const double left_support = stations.add(midspan - beam.span / 2);
  const double right_support = stations.add(midspan + beam.span / 2);
  for (const double support : {left_support, right_support}) {
    stations.add(support - beam.support_width / 2);
    stations.add(support + beam.support_width / 2);
  }
  contour.landmarks = {{"left_mouth", {left_mouth, 0}},
                       {"right_mouth", {right_mouth, 0}},
                       {"left_support", {left_support, 0}},
                       {"right_support", {right_support, 0}}};

  for (std::size_t i = 0; i + 1 < stations.x().size(); ++i) {
    const double from = stations.x()[i];
    const double to = stations.x()[i + 1];
    const double middle = (from + to) / 2;
    if (beam.notch > 0 && from == left_mouth) {
      contour.sides.push_back({{from, 0}, {from, beam.notch}});
      contour.sides.push_back({{from, beam.notch}, {to, beam.notch}});
      contour.sides.push_back({{to, beam.notch}, {to, 0}});
    } else if (std::abs(middle - left_support) < beam.support_width / 2) {
      contour.sides.push_back({{from, 0}, {to, 0}, "left_support"});
    } else if (std::abs(middle - right_support) < beam.support_width / 2) {
      contour.sides.push_back({{from, 0}, {to, 0}, "right_support"});
    } else {
      contour.sides.push_back({{from, 0}, {to, 0}});
    }
  }
}

void add_top_face(const Beam& beam, Contour& contour) {
  Stations stations(aggregate_zone(beam));
  const double pad_left = stations.add((beam.length - beam.load_width) / 2);
  const double pad_right = stations.add((beam.length + beam.load_width) / 2);
  for (std::size_t i = stations.x().size() - 1; i > 0; --i) {
    const double from = stations.x()[i];
    const double to = stations.x()[i - 1];
    const bool is_pad = to >= pad_left && from <= pad_right;
    contour.sides.push_back({{from, beam.depth}, {to, beam.depth}, is_pad ? "load" : ""});
  }
}

Contour contour_of_shape(const Beam& beam) {
  Contour contour;
  add_bottom_face(beam, contour);
  contour.sides.push_back({{beam.length, 0}, {beam.length, beam.depth}});
  add_top_face(beam, contour);
  contour.sides.push_back({{0, beam.depth}, {0, 0}});
  return contour;
}

}  // namespace

Contour contour_of(const Specimen& specimen) {
  return std::visit([](const auto& shape) { return contour_of_shape(shape); }, specimen);
}

}  // namespace mesofit::mesh
