#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/random.hpp"
#include "mesostructure/ellipse.hpp"
#include "mesostructure/grains.hpp"

namespace mesofit::mesostructure {

/// The points x with (x - centre)ᵀ shape⁻¹ (x - centre) <= 1.
struct Ellipsoid {
  Eigen::Vector3d centre;
  /// Its eigenvalues are the squares of the semi-axes.
  Eigen::Matrix3d shape;

  /// Half the edges of its bounding box.
  [[nodiscard]] Eigen::Vector3d reach() const { return shape.diagonal().cwiseSqrt(); }
  [[nodiscard]] double volume() const;
};

/// Uniform over all rotations.
[[nodiscard]] Eigen::Matrix3d random_rotation(Random& random);

/// The columns of `rotation` become the grain's longest, middle and shortest axis.
[[nodiscard]] Ellipsoid ellipsoid_of(const Grain& grain, const Eigen::Vector3d& centre,
                                     const Eigen::Matrix3d& rotation);

/// Whether two ellipsoids have no point in common. Exact but for rounding.
[[nodiscard]] bool are_separate(const Ellipsoid& a, const Ellipsoid& b);

/// Whether the ellipsoid has no point in common with the rectangle drawn out along z.
[[nodiscard]] bool clears(const Ellipsoid& ellipsoid, const Rectangle& rectangle);

/// Its cut with the plane at `z`, if the plane meets it.
[[nodiscard]] std::optional<Ellipse> slice(const Ellipsoid& ellipsoid, double z);

}  // namespace mesofit::mesostructure
