#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string_view>

#include "farm/local_evaluator.hpp"
#include "study/workload.hpp"

/// A straight line through line.csv, which has y = 2 + 3 x at x = 1 to 10. Linear regression has its exact answer.
namespace mesofit::analysis::line {

inline constexpr double noise = 0.5;
/// With n = 10, the mean 5.5 of x, and Sxx = sum (x - 5.5)^2 = 82.5.
inline const double std_of_intercept = noise * std::sqrt(1 / 10.0 + 5.5 * 5.5 / 82.5);
inline const double std_of_slope = noise / std::sqrt(82.5);
inline const double correlation = -5.5 / std::sqrt(82.5 / 10 + 5.5 * 5.5);

inline study::Study study_with(std::string_view parameters, std::string_view formula = "a + b * x", int samples = 200) {
  const std::string text = fmt::format(R"(
      [parameters]
      {}
      [experiments.line]
      model = "formula"
      channels = {{ y = "{}" }}
      curves = [{{ x = "x", y = "y", file = "line.csv", points = "all", noise = {} }}]
      [inference]
      model_error = "none"
      [run]
      samples = {})",
                                       parameters, formula, noise, samples);
  return study::parse_study(text, MESOFIT_SOURCE_DIR "/tests/analysis");
}

/// A study with all that an analysis needs, in memory.
struct InMemory {
  study::Study study;
  store::Store store;
  farm::LocalEvaluator evaluator{study::workload_of(study), store};
};

}  // namespace mesofit::analysis::line
