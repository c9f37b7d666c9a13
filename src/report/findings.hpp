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

/// The share of the prior that lies below a value, and the value for a share.
[[nodiscard]] double place_in_prior(const Parameter& parameter, double value);
[[nodiscard]] double value_in_prior(const Parameter& parameter, double place);

/// Empty for a pure number, and where the channels' names do not tell.
[[nodiscard]] std::string peak_unit(const Experiment& experiment);
[[nodiscard]] std::string work_unit(const Experiment& experiment);

/// Whether one of an experiment's facts is a whole number by nature.
[[nodiscard]] bool is_count(std::string_view fact, double value);

/// The warning that the estimates are not to be believed, or null.
[[nodiscard]] const Warning* outside_model(const Result& result);

/// The indices, in rising order, of the `most` entries that are largest in size.
[[nodiscard]] std::vector<std::size_t> largest_entries(const std::vector<double>& values, std::size_t most);

}  // namespace mesofit::report
