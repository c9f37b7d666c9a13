#include "analysis/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/compare/observations.hpp"

namespace mesofit::analysis {
namespace {

/// The data of a curve or a value. Two studies may list theirs in any order.
struct FittedData {
  Location where;
  std::vector<double> at;
  std::vector<double> values;
  /// The rows of a curve's files.
  std::vector<Curve> files;
};

std::vector<FittedData> fitted_data_of(const study::Study& whole) {
  const study::Study study = whole.fitted_part();
  std::vector<FittedData> all;
  for (const Block& block : blocks_of(study)) {
    if (block.value != nullptr) {
      all.push_back({block.value->where, {}, block.value->measured});
    } else if (block.comparison != nullptr) {
      const study::Data& data = block.comparison->data.value();
      all.push_back({block.comparison->where, block.comparison->at, data.values});
      std::ranges::transform(data.files, std::back_inserter(all.back().files), &labdata::MeasuredCurve::centre);
    } else {
      throw InputError({study.file.string()},
                       "compare cannot weigh measured fields, which each model reads in its own way",
                       "compare the studies by their curves, or by the misfits that fit gives");
    }
  }
  return all;
}

/// Throws InputError if the study has data that the other lacks.
void require_data_in(const study::Study& other, const study::Study& study) {
  std::vector<FittedData> left = fitted_data_of(other);
  for (const FittedData& own : fitted_data_of(study)) {
    const auto same = std::ranges::find_if(
        left, [&](const FittedData& data) { return data.at == own.at && data.values == own.values; });
    if (same != left.end()) {
      left.erase(same);
    } else if (!own.files.empty() && std::ranges::count(left, own.files, &FittedData::files) > 0) {
      throw InputError(own.where, fmt::format("{} compares these data at other points", other.file.string()),
                       "give both the same points and range");
    } else {
      throw InputError(
          own.where,
          fmt::format("{} does not fit these data, and models can be ranked only on the same", other.file.string()),
          "give both the same files and values");
    }
  }
}

double evidence_of(const Rival& rival) {
  return rival.summary.evidence.value().of_data;
}

// Odds of twenty to one are what Kass and Raftery (1995) call strong evidence. The cross-validation is less sure, and
// speaks against the evidence only if it is as decided.
RankingSummary::Outcome outcome_of(const std::vector<Rival>& ranking) {
  using enum RankingSummary::Outcome;
  const double strong = std::log(20);
  const auto cross_validation = [](const Rival& rival) { return rival.summary.evidence.value().cross_validation; };
  if (ranking[0].summary.findings.data_lie_outside_model()) {
    return none_fits;
  }
  if (evidence_of(ranking[0]) - evidence_of(ranking[1]) < strong) {
    return too_close;
  }
  const auto may_be_as_good = [&](const Rival& rival) {
    return evidence_of(ranking[0]) - evidence_of(rival) <
           strong + ranking[0].summary.evidence.value().doubt + rival.summary.evidence.value().doubt;
  };
  if (std::any_of(ranking.begin() + 1, ranking.end(), may_be_as_good)) {
    return networks_too_rough;
  }
  const auto predicts_better = [&](const Rival& rival) {
    return cross_validation(rival) > cross_validation(ranking[0]) + strong;
  };
  return std::ranges::any_of(ranking, predicts_better) ? contradicted : preferred;
}

}  // namespace

void check_same_data(std::span<const study::Study> studies) {
  for (const study::Study& study : studies.subspan(1)) {
    require_data_in(studies[0], study);
    require_data_in(study, studies[0]);
  }
}

RankingSummary rank(std::vector<Rival> rivals) {
  std::ranges::stable_sort(rivals, std::greater(), evidence_of);
  RankingSummary summary;
  double sum = 0;
  for (Rival& rival : rivals) {
    rival.probability = std::exp(evidence_of(rival) - evidence_of(rivals[0]));
    sum += rival.probability;
    const Cost& cost = rival.summary.cost;
    summary.cost.run += cost.run;
    summary.cost.reused += cost.reused;
    summary.cost.failed += cost.failed;
    summary.cost.training_seconds += cost.training_seconds;
    summary.cost.simulation_seconds += cost.simulation_seconds;
  }
  std::ranges::for_each(rivals, [&](Rival& rival) { rival.probability /= sum; });
  summary.outcome = outcome_of(rivals);
  summary.ranking = std::move(rivals);
  return summary;
}

}  // namespace mesofit::analysis
