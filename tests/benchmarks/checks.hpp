#pragma once

#include "study/study.hpp"

namespace mesofit {

/// A benchmark for each experiment, which must be a built-in specimen: what the checks that a run makes of itself cost,
/// as a share of its simulation. Meshing is left out of that, so the share of a whole sample is smaller still.
void register_checks(const study::Study& study);

}  // namespace mesofit
