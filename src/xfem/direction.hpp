#pragma once

#include "xfem/growth.hpp"

namespace mesofit::xfem {

/// Where a test stands when tips are to grow.
struct Situation {
  const Experiment& experiment;
  const Layout& layout;
  /// The last moment before they were ripe, and the control's value at which they were.
  const Moment& moment;
  double control;
  /// The length of the stage, in units of the control.
  double leg;
  double accuracy;
  fem::Effort& effort;
};

/// The next segment of each tip, by the experiment's criterion (Unger 2009, 2.6). A notch is left by that of the
/// stress, since the others are made for small kinks. Throws SimulationFailure.
[[nodiscard]] std::vector<Segment> ways_of(std::span<const Tip> tips, const Situation& situation);

}  // namespace mesofit::xfem
