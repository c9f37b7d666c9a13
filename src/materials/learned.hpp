#pragma once

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// A LearnedMaterial across a crack band, whose width is its length.
///
/// With n the direction of the largest principal strain, m = C : n n, and g = (1 - w) n n + w m / E,
///
///     stress = w (C - m m / (n n : m)) : strain + learned stress(g : strain) g / (n n : g)
///
/// So the stress along n is the learned one, and the others and Poisson's effect fade with the secant w. That and the
/// direction are those of the last step. What the envelope loses beyond its peak is the integrity.
[[nodiscard]] LawType learned_law();

}  // namespace mesofit::materials
