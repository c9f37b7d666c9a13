#pragma once

#include "xfem/experiment.hpp"
#include "xfem/space.hpp"

namespace mesofit::xfem {

/// The stress intensity factors K_I and K_II of a crack without tractions. The second is positive if the face to the
/// left of one who looks ahead moves ahead.
struct Intensity {
  double opening = 0;
  double sliding = 0;
};

/// From the jump at four points of the last `length` of the crack (Unger 2009, 2.6.1). It needs no room, but is rough:
/// along a curved path the kinks lag.
[[nodiscard]] Intensity intensity_by_jumps(const Experiment& experiment, const Space& space, const NodalValues& values,
                                           const Tip& tip, double length);

/// The largest radius of the following disc, in diameters of the finest cells.
inline constexpr double widest_integral = 8;

/// By the interaction integral (Yau, Wang and Corten 1980) over a disc around the tip. Nothing if the boundary or
/// another crack leaves no room for one.
[[nodiscard]] std::optional<Intensity> intensity_by_integral(const Experiment& experiment, const Space& space,
                                                             const NodalValues& values, const Tip& tip);

/// The kinks, anticlockwise, of the largest circumferential stress and the largest energy release (2.39, 2.45).
[[nodiscard]] double kink_of_stress(const Intensity& intensity);
[[nodiscard]] double kink_of_energy(const Intensity& intensity);

}  // namespace mesofit::xfem
