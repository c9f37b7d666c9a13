#pragma once

namespace mesofit::materials {

/// The opening of a crack in a bar per unit of kappa_hat at its centre, over the nonlocal radius. With this width w,
/// exponential softening dissipates Gf if epsilon_f = Gf / (ft w R).
///
/// For m = 1 the plastic strain gathers in one section, and w = 16/15 (Unger 2009, 3.81). For m > 1 it spreads so that
/// kappa_hat is level wherever it grows. That integral equation is solved here; Unger estimates 2.13 for m = 2 from
/// a triangular profile.
[[nodiscard]] double nonlocal_band_width(double m);

}  // namespace mesofit::materials
