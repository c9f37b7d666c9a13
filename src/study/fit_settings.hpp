#pragma once

#include "study/entry.hpp"
#include "study/study.hpp"

namespace mesofit::study {

[[nodiscard]] FitSettings read_fit(const Entry& table);

}  // namespace mesofit::study
