#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/each.hpp"
#include "analysis/plan.hpp"
#include "analysis/ranking.hpp"
#include "analysis/scatter.hpp"

/// What the JSON file, the page and the terminal all derive from a summary, so that they agree.
namespace mesofit::report {

/// `yes`, `weakly` or `no`
[[nodiscard]] std::string_view word_for(Verdict verdict);

/// An estimate's numbers, all rounded by its standard deviation.
struct RoundedEstimate {
  std::string estimate;
  std::string std;
  std::string lower;
  std::string upper;
  std::string best_fit;

  /// `lower to upper`, for the page.
  [[nodiscard]] std::string typeset_interval() const;
};

[[nodiscard]] RoundedEstimate rounded(const analysis::Estimate& estimate);

/// The mean of the files' peaks, if the experiment's first curve has data.
[[nodiscard]] std::optional<double> measured_peak(const analysis::ExperimentResult& experiment);

[[nodiscard]] double mean_interval_width(const analysis::Validation& validation);

/// The names of the parameters or experiments at these places.
template <class Named>
[[nodiscard]] std::vector<std::string> names_of(const std::vector<Named>& all, const std::vector<int>& places) {
  std::vector<std::string> names(places.size());
  std::ranges::transform(places, names.begin(), [&](int place) { return all[place].name; });
  return names;
}

/// `Em, ftm and Gm`, or so many of `noun` if they are many. Empty if there is none.
[[nodiscard]] std::string listed(const std::vector<std::string>& names, std::string_view noun);
[[nodiscard]] std::string names_with_verdict(const analysis::Summary& result, Verdict verdict);

/// The conclusions of `scatter` and `plan`, in a sentence or two each.
[[nodiscard]] std::string sufficiency_in_words(const analysis::ScatterSummary& scatter);
[[nodiscard]] std::string smallest_set_in_words(const analysis::PlanSummary& result);
[[nodiscard]] std::string need_of_samples_in_words(const analysis::PlanSummary& result);

/// Whether the band has held the measurement, in a sentence or two.
[[nodiscard]] std::string prediction_in_words(const analysis::Prediction& prediction);
/// `6210 N`, for the peak of a prediction.
[[nodiscard]] std::string predicted_peak_text(const analysis::Prediction& prediction, double value);
[[nodiscard]] std::string ranking_in_words(const analysis::RankingSummary& result);
/// Over the experiments that have one.
[[nodiscard]] std::optional<double> rms_error_of_all(const analysis::Summary& result);

/// A parameter or a derived quantity.
struct NamedQuantity {
  std::string name;
  std::string unit;
};

/// In the order of SpecimenResult::estimates.
[[nodiscard]] std::vector<NamedQuantity> quantities_of(const analysis::Summary& result);
/// Why the file cannot be used, or the codes of its warnings between semicolons.
[[nodiscard]] std::string warnings_of(const analysis::SpecimenResult& specimen, const analysis::Summary& result);

/// `the weakest`, or in a sweep `the median at ft = 3`.
[[nodiscard]] std::string label_of(const analysis::CrackPattern& pattern, const analysis::ScatterSummary& result);

/// `a and b trade off: with a higher by 2 and b lower by 0.5, the curves fit about as well.`
[[nodiscard]] std::string combination_in_words(const analysis::Summary& result,
                                               const analysis::Combination& combination);

/// How far a value lies along the axis from the parameter's min to its max, and the value at such a place.
[[nodiscard]] double place_in_prior(const analysis::ParameterResult& parameter, double value);
[[nodiscard]] double value_in_prior(const analysis::ParameterResult& parameter, double place);

/// Empty for a pure number, and where the channels' names do not tell.
[[nodiscard]] std::string peak_unit(const analysis::ExperimentResult& experiment);
[[nodiscard]] std::string work_unit(const analysis::ExperimentResult& experiment);

/// Whether one of an experiment's facts is a whole number by nature.
[[nodiscard]] bool is_count(std::string_view fact, double value);

/// The indices, in rising order, of the `most` entries that are largest in size.
[[nodiscard]] std::vector<std::size_t> largest_entries(const std::vector<double>& values, std::size_t most);

}  // namespace mesofit::report
