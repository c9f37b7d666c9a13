#pragma once

#include "study/study.hpp"
#include "study/toml/entry.hpp"

namespace mesofit::study {

/// Refuses a 3D model that needs more than `run.memory` for a rank. Without that key, a team must fit this
/// machine; or for a cluster, one rank must.
void check_memory(const Entry& document, const Study& study);

/// What a rank needs for the largest 3D model, or 0 if there is none.
[[nodiscard]] double bytes_a_rank(const Study& study);

/// How many teams of the study this machine has the memory for; at least one.
[[nodiscard]] int teams_that_fit(const Study& study);

}  // namespace mesofit::study
