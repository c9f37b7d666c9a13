#pragma once

#include <Eigen/Core>

namespace mesofit::fullfield {

enum class StrainMeasure { green, logarithmic, small };

/// The rotation R of a deformation gradient F = R U.
[[nodiscard]] Eigen::Matrix2d rotation_in(const Eigen::Matrix2d& deformation);

/// The tensor of a displacement gradient H, in the axes of the reference: with F = 1 + H it is (F'F - 1) / 2,
/// ln(F'F) / 2, or (H + H') / 2. Only the last changes with a rigid rotation.
[[nodiscard]] Eigen::Matrix2d strain_of(const Eigen::Matrix2d& gradient, StrainMeasure measure);

}  // namespace mesofit::fullfield
