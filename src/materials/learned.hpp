#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// A LearnedMaterial across a crack band, whose width is its length.
///
/// With n the direction of the largest principal strain, m = C : n n and the strain e = m : strain / E,
///
///     stress = w C : strain + (learned stress(e) - w E e) m / (n n : m)
///
/// So the stress along n is the learned one, and the others lose stiffness as in isotropic damage. The direction and
/// the secant w are those of the last step. What the envelope loses beyond its peak is the integrity.
[[nodiscard]] LawType learned_law();

}  // namespace mesofit::materials
