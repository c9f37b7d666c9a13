#pragma once

#include <vector>

#include "core/evaluator.hpp"
#include "study/study.hpp"

namespace mesofit::analysis {

/// Some of a study's experiments as a study of their own. Its simulations go to the evaluator of the whole, and are
/// stored as the whole's are.
struct StudyPart {
  StudyPart(const study::Study& whole, const std::vector<int>& experiments, Evaluator& of_whole);

  study::Study study;
  PartialEvaluator evaluator;
};

}  // namespace mesofit::analysis
