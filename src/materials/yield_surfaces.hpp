#pragma once

#include <numbers>

namespace mesofit::materials {

/// Which of the two surfaces of Unger (2009, 3.3.2) bound the effective stress.
///
///   rounded Rankine:  sqrt(<s1>^2 + <s2>^2 + <s3>^2) <= ft
///   Drucker-Prager:   beta I1 / 3 + sqrt(J2) <= H
struct YieldSurfaces {
  bool rankine = true;
  bool drucker_prager = true;
};

/// `Real` is a number, or Lanes of them.
template <class Real>
struct Strengths {
  Real tensile;
  /// beta and H of the cone through the uniaxial and the equibiaxial compressive strength.
  Real friction;
  Real cohesion;

  [[nodiscard]] static Strengths from(const Real& ft, const Real& fc, const Real& fc2) {
    const Real scale = 1 / (std::numbers::sqrt3 * (2 * fc2 - fc));
    return {ft, 3 * (fc2 - fc) * scale, fc2 * fc * scale};
  }
};

}  // namespace mesofit::materials
