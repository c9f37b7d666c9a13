#pragma once

#include <array>
#include <vector>

#include "core/error.hpp"
#include "core/picture.hpp"
#include "fem/field_file.hpp"
#include "fem/problem.hpp"
#include "models/fe_setup.hpp"

namespace mesofit::models {

/// The far corner of the rectangle in which a specimen's fields are drawn.
[[nodiscard]] std::array<double, 2> bounding_box(const mesh::Specimen& specimen);

/// What there is to tell of the random fields of one simulation.
struct SpecimenFields {
  /// `field-held-at-limit` and `field-not-resolved`.
  std::vector<Warning> warnings;
  /// These two only on request.
  std::vector<fem::CellConstant> cell_constants;
  std::vector<Picture::Field> pictured;
};

/// Draws the set-up's fields, and sets the problem's `variations` from their values at the integration points.
/// Each rank of a team does so by itself, and gets the same.
[[nodiscard]] SpecimenFields apply_fields(const FeSetup& setup, Seed seed, bool for_display, fem::Problem& problem);

}  // namespace mesofit::models
