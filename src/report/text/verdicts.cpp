// The conclusions of predictions, comparisons and batches of specimens.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/channels.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {

std::string predicted_peak_text(const analysis::Prediction& prediction, double value) {
  const std::string unit = channel_unit(prediction.curves[0].compared.y);
  return with_unit(significant(value), unit == "1" ? "" : unit);
}

std::string prediction_in_words(const analysis::Prediction& prediction) {
  const analysis::PredictedNumber& peak = prediction.peak;
  std::string text = fmt::format("The peak of {} is predicted {}as {}, and from {} to {} nine times in ten.",
                                 prediction.name, prediction.is_cross_validated ? "from the other experiments " : "",
                                 predicted_peak_text(prediction, peak.median), significant(peak.interval[0]),
                                 predicted_peak_text(prediction, peak.interval[1]));
  if (!peak.measured.empty()) {
    const double measured = peak.measured_mean();
    text += fmt::format(" The band {}: {} was measured{}, {} {} the prediction.",
                        peak.holds(measured) ? "held" : "did NOT hold", predicted_peak_text(prediction, measured),
                        peak.measured.size() > 1 ? " in the mean" : "", percent(std::abs(measured / peak.median - 1)),
                        measured > peak.median ? "above" : "below");
  }
  for (const analysis::PredictedCurve& curve : prediction.curves) {
    if (curve.data_inside) {
      text += fmt::format(" Of the measured {} over {}, {} lies in its band.", curve.compared.y, curve.compared.x,
                          percent(*curve.data_inside));
    }
  }
  for (const analysis::PredictedNumber& value : prediction.values) {
    text += fmt::format(" The band of {}, {} to {}, {} the measured {}.", value.name, significant(value.interval[0]),
                        significant(value.interval[1]), value.holds(value.measured_mean()) ? "held" : "did NOT hold",
                        significant(value.measured_mean()));
  }
  return text;
}

std::string ranking_in_words(const analysis::RankingSummary& result) {
  using enum analysis::RankingSummary::Outcome;
  constexpr double largest_odds_told = 1000;
  const analysis::Rival& first = result.ranking[0];
  const analysis::Rival& second = result.ranking[1];
  const double odds = std::exp(first.summary.evidence.value().of_data - second.summary.evidence.value().of_data);
  const std::string times = odds > largest_odds_told ? "over 1000" : significant(odds, 2);
  switch (result.outcome) {
    case preferred:
      return fmt::format("The data prefer {}: they are {} times as likely under it as under {}.", first.study, times,
                         second.study);
    case too_close:
      return fmt::format(
          "The data cannot tell {} from {}: the odds are {} to 1, where 20 to 1 would decide. Take the simpler "
          "model, or add a test in which they differ.",
          first.study, second.study, times);
    case networks_too_rough:
      return fmt::format(
          "The data cannot tell yet: {} has the highest evidence, but the networks' own errors could account for its "
          "lead. Raise the samples, or the rounds.",
          first.study);
    case contradicted:
      return fmt::format(
          "The data cannot tell: {} has the highest evidence, but another model predicts left-out data clearly "
          "better. The evidence may then be ruled by how wide the ranges are, so check those.",
          first.study);
    default:
      return fmt::format(
          "The data cannot tell, since they lie outside even the best of these models, {}. See its report.",
          first.study);
  }
}

std::optional<double> rms_error_of_all(const analysis::Summary& result) {
  double squares = 0;
  int count = 0;
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    if (experiment.rms_error) {
      squares += *experiment.rms_error * *experiment.rms_error;
      ++count;
    }
  }
  return count > 0 ? std::optional(std::sqrt(squares / count)) : std::nullopt;
}

std::vector<NamedQuantity> quantities_of(const analysis::Summary& result) {
  std::vector<NamedQuantity> quantities;
  const auto named = [](const auto& own) { return NamedQuantity{own.name, own.unit}; };
  std::ranges::transform(result.parameters, std::back_inserter(quantities), named);
  std::ranges::transform(result.derived, std::back_inserter(quantities), named);
  return quantities;
}

std::string warnings_of(const analysis::SpecimenResult& specimen, const analysis::Summary& result) {
  if (!specimen.error.empty()) {
    return "unreadable: " + specimen.error;
  }
  if (specimen.findings.data_lie_outside_model()) {
    return "data-outside-model";
  }
  std::vector<std::string> codes(specimen.is_missed ? 1 : 0, "systematic-misfit");
  const auto at_bound = [&](const auto& found) {
    return fmt::format("estimate-at-bound ({})", result.parameters[found.parameter].name);
  };
  std::ranges::transform(specimen.findings.of_kind<analysis::AtBound>(), std::back_inserter(codes), at_bound);
  std::ranges::transform(specimen.findings.of_kind<analysis::InTailOfPrior>(), std::back_inserter(codes), at_bound);
  return fmt::format("{}", fmt::join(codes, "; "));
}

}  // namespace mesofit::report
