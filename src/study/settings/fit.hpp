#pragma once

#include "study/study.hpp"
#include "study/toml/entry.hpp"

namespace mesofit::study {

[[nodiscard]] FitSettings read_fit(const Entry& table);

/// The list `stages` of that table. The study has its parameters and experiments.
[[nodiscard]] std::vector<FitStage> read_stages(const Entry& list, const Study& whole);

}  // namespace mesofit::study
