#pragma once

#include "inference/predictor.hpp"
#include "study/study.hpp"

namespace mesofit::analysis {

[[nodiscard]] bool has_only_formulas(const study::Study& study);
/// Whether each model takes milliseconds at most.
[[nodiscard]] bool has_only_quick_models(const study::Study& study);

/// Evaluates the study's formulas in this process, and stores nothing. Null unless it has only formulas. It refers to
/// the study.
[[nodiscard]] inference::ExactModel exact_model_of(const study::Study& study);

}  // namespace mesofit::analysis
