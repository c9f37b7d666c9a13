#include "mesostructure/circles.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "mesostructure/filling.hpp"

namespace mesofit::mesostructure {
namespace {

/// A bridge of mortar narrower than this share of a radius cannot be meshed with sound elements.
constexpr double narrowest_bridge = 1e-4;

std::string circle_name(const Circle& circle) {
  return fmt::format("the circle at ({:g}, {:g})", circle.x, circle.y);
}

std::optional<Problem> problem_in_zone(const Circle& circle, const Zone& zone) {
  if (!(circle.radius > 0)) {
    return Problem{fmt::format("{} has a radius of {:g}", circle_name(circle), circle.radius),
                   "give a positive radius in mm"};
  }
  const double reach = (1 + narrowest_bridge) * circle.radius;
  const Rectangle& mould = zone.mould;
  const bool inside = circle.x - reach > mould.left && circle.x + reach < mould.right &&
                      circle.y - reach > mould.bottom && circle.y + reach < mould.top;
  if (!inside) {
    return Problem{fmt::format("{} touches or crosses a face of the specimen", circle_name(circle)),
                   fmt::format("keep it within x = {:g} to {:g} and y = {:g} to {:g} mm", mould.left, mould.right,
                               mould.bottom, mould.top)};
  }
  for (const Rectangle& gap : zone.gaps) {
    const double dx = circle.x - std::clamp(circle.x, gap.left, gap.right);
    const double dy = circle.y - std::clamp(circle.y, gap.bottom, gap.top);
    if (std::hypot(dx, dy) <= reach) {
      return Problem{fmt::format("{} touches the notch or another inner face", circle_name(circle)),
                     "move it, or make it smaller"};
    }
  }
  return std::nullopt;
}

bool circles_touch(const Circle& a, const Circle& b) {
  const double reach = (1 + narrowest_bridge) * (a.radius + b.radius);
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) <= reach * reach;
}

}  // namespace

std::optional<CircleProblem> circle_problem(std::span<const Circle> circles, const Zone& zone) {
  for (int index = 0; index < circles.size(); ++index) {
    const Circle& circle = circles[index];
    if (const auto problem = problem_in_zone(circle, zone)) {
      return CircleProblem{index, *problem};
    }
    for (const Circle& earlier : circles.first(index)) {
      if (circles_touch(circle, earlier)) {
        return CircleProblem{index,
                             {fmt::format("{} touches {}", circle_name(circle), circle_name(earlier)),
                              "leave some mortar between them, and check that the file gives radii, not diameters"}};
      }
    }
  }
  return std::nullopt;
}

std::optional<CircleProblem> sphere_problem(std::span<const Circle> spheres, const Mould& mould) {
  const std::vector<Ellipsoid> bodies = as_ellipsoids(spheres);
  const auto name = [&](int index) {
    return fmt::format("the sphere at ({:g})", fmt::join(bodies[index].centre, ", "));
  };
  const Rectangle wanted = mould.section.window.value_or(Rectangle{-HUGE_VAL, HUGE_VAL});
  for (int index = 0; index < std::ssize(spheres); ++index) {
    const Circle& sphere = spheres[index];
    const Ellipsoid coated{bodies[index].centre, std::pow(1 + film_of_spheres, 2) * bodies[index].shape};
    if (!(sphere.radius > 0) || !container_of(mould).way_in(coated).isZero(0) || sphere.x < wanted.left ||
        sphere.x > wanted.right) {
      return CircleProblem{index,
                           {fmt::format("{} with a radius of {:g} mm is not within the specimen or its window",
                                        name(index), sphere.radius),
                            "give a positive radius, and leave a tenth of it to each face"}};
    }
    for (int earlier = 0; earlier < index; ++earlier) {
      if ((coated.centre - bodies[earlier].centre).norm() <=
          (1 + film_of_spheres) * (sphere.radius + spheres[earlier].radius)) {
        return CircleProblem{index,
                             {fmt::format("{} is too close to {}", name(index), name(earlier)),
                              "leave a tenth of both radii between them, and check that the file gives radii"}};
      }
    }
  }
  return std::nullopt;
}

std::vector<Ellipsoid> as_ellipsoids(std::span<const Circle> spheres) {
  std::vector<Ellipsoid> ellipsoids;
  ellipsoids.reserve(spheres.size());
  for (const Circle& sphere : spheres) {
    ellipsoids.push_back({{sphere.x, sphere.y, sphere.z}, sphere.radius * sphere.radius * Eigen::Matrix3d::Identity()});
  }
  return ellipsoids;
}

std::vector<Ellipse> as_ellipses(std::span<const Circle> circles) {
  std::vector<Ellipse> ellipses;
  ellipses.reserve(circles.size());
  for (const Circle& circle : circles) {
    ellipses.push_back({.x = circle.x, .y = circle.y, .major = circle.radius, .minor = circle.radius});
  }
  return ellipses;
}

}  // namespace mesofit::mesostructure
