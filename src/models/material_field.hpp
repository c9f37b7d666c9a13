#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "materials/varying_law.hpp"
#include "stochastic/random_field.hpp"

namespace mesofit::models {

/// A material some of whose constants are random fields.
struct MaterialField {
  /// Raise it with any change to the generator that makes a seed give another field.
  static constexpr int revision = 1;

  /// Materials of different names get independent fields.
  std::string material;
  materials::VaryingLaw law;
  /// The places among the law's keys of those that do vary. There may be none.
  std::vector<int> varying;
  /// Of the factors on their means.
  stochastic::FieldSettings factors;
  /// If set, every simulation draws the same field.
  std::optional<Seed> seed;
};

}  // namespace mesofit::models
