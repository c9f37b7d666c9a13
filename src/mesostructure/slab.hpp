#pragma once

#include "mesostructure/container.hpp"
#include "mesostructure/grading.hpp"
#include "mesostructure/zone.hpp"

namespace mesofit::mesostructure {

/// The box whose slice at z = 0 gives a zone's aggregates.
///
/// It repeats itself along z. Around a window it also does so along x, with a period so long that no grain shows
/// twice in the window.
[[nodiscard]] Container slab_for(const Mix& mix, const Zone& zone);

}  // namespace mesofit::mesostructure
