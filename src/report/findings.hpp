#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/result.hpp"

/// What the JSON file, the page and the terminal all derive from a result, so that they agree.
namespace mesofit::report {

/// `yes`, `weakly` or `no`
[[nodiscard]] std::string_view word_for(Identifiable verdict);

/// An estimate's numbers, all rounded by its standard deviation.
struct RoundedEstimate {
  std::string estimate;
  std::string std;
  std::string lower;
  std::string upper;
  std::string best_fit;
};

[[nodiscard]] RoundedEstimate rounded(const Estimate& estimate);

/// Empty for a pure number, and where the channels' names do not tell.
[[nodiscard]] std::string peak_unit(const Comparison& comparison);
[[nodiscard]] std::string work_unit(const Comparison& comparison);

/// `1021 N`
[[nodiscard]] std::string with_unit(double value, std::string_view unit);

/// The warning that the estimates are not to be believed, or null.
[[nodiscard]] const Warning* outside_model(const Result& result);

/// Failed samples whose reasons differ only in their numbers.
struct FailureGroup {
  /// That of the first sample.
  std::string reason;
  std::vector<int> samples;
};

/// The largest group first.
[[nodiscard]] std::vector<FailureGroup> failure_groups(const Result& result);

}  // namespace mesofit::report
