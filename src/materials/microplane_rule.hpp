#pragma once

#include <span>

#include "materials/tensor.hpp"

namespace mesofit::materials {

/// A few microplanes, one a lane. With the normal n and the directions m and l in a plane, the tensors are n n and the
/// symmetric parts of m n and l n.
struct PlaneGroup {
  Tensor normal;
  std::array<Tensor, 2> shear;
  /// All sum to 1/2. It is zero in the lanes that only fill the last group.
  Lanes weight;
};

/// The rule of 21 or of 28 planes by Bazant and Oh (1986), of degree 9 or 11. The order of the planes settles m and l,
/// which matter where the two shear stresses are bounded one by one. It is that of OOFEM.
[[nodiscard]] std::span<const PlaneGroup> microplane_rule(int planes);

}  // namespace mesofit::materials
