#include "analysis/scatter.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/design/design.hpp"
#include "analysis/requirements.hpp"
#include "analysis/scatter/bands.hpp"
#include "analysis/scatter/crack_patterns.hpp"
#include "core/evenly_chosen.hpp"

namespace mesofit::analysis {
namespace {

/// Two values have a standard deviation; but fewer than ten may happen to agree, and never suffice.
constexpr int least_for_scatter = 2;
constexpr int least_sufficient = 10;

/// The usable samples at each value of the sweep, or all as one group.
std::vector<SampleRows> groups_of(const study::Study& study, const Design& design) {
  std::vector<SampleRows> groups(study.scatter.groups());
  for (const SampleRow& row : design.table.rows) {
    if (row.failure.empty()) {
      groups[row.id % groups.size()].push_back(&row);
    }
  }
  return groups;
}

Scattered scattered_by(double (*measure)(const Curve&), std::span<const Curve> curves, double precision) {
  Scattered result{.sorted = std::vector<double>(curves.size())};
  std::ranges::transform(curves, result.sorted.begin(), measure);
  std::ranges::sort(result.sorted);
  result.summary = stochastic::summarise_sample(result.sorted);
  // A quantity that scatters about zero is judged by its scatter.
  const double size = std::max(std::abs(result.summary.mean.value), result.summary.std.value);
  result.samples_needed = static_cast<int>(std::clamp<double>(
      stochastic::count_needed(result.summary, precision * size), least_sufficient, study::most_samples));
  return result;
}

ScatterGroup summarise_group(const study::Study& study, int index, const SampleRows& rows) {
  ScatterGroup group;
  if (const auto& sweep = study.scatter.sweep) {
    group.swept_value = rows[0]->parameters[sweep->parameter];
  }
  for (const study::Comparison& comparison : study.experiments[index].comparisons) {
    std::vector<Curve> curves;
    curves.reserve(rows.size());
    for (const SampleRow* row : rows) {
      curves.push_back(row->responses[index].channels.curve(comparison.x, comparison.y));
    }
    if (group.curves.empty()) {
      group.peak = scattered_by(peak, curves, study.scatter.precision);
      group.work = scattered_by(work, curves, study.scatter.precision);
    }
    group.curves.push_back(bands_of(curves, comparison));
  }
  return group;
}

/// Leaves out the values of a sweep at which too few samples are left, and says so.
void drop_thin_groups(const study::Study& study, std::vector<SampleRows>& groups, Findings& findings) {
  std::vector<double> lost;
  for (std::size_t group = 0; group < groups.size() && study.scatter.sweep; ++group) {
    if (groups[group].size() < least_for_scatter) {
      lost.push_back(study.scatter.sweep->values[group]);
    }
  }
  std::erase_if(groups, [](const SampleRows& rows) { return rows.size() < least_for_scatter; });
  if (groups.empty()) {
    throw RunError("no value of the sweep has two usable samples");
  }
  if (!lost.empty()) {
    findings.add(SweepIncomplete{study.scatter.sweep->parameter, lost});
  }
}

ExperimentScatter scatter_of_experiment(const study::Study& study, int index, const std::vector<SampleRows>& groups) {
  constexpr std::size_t most_overlaid = 200;
  ExperimentScatter experiment;
  for (const SampleRows& rows : groups) {
    experiment.groups.push_back(summarise_group(study, index, rows));
    for (const std::size_t row : evenly_chosen(rows.size(), most_overlaid / groups.size() + 1)) {
      const std::vector<CrackPath>& cracks = rows[row]->responses[index].cracks;
      experiment.cracks.insert(experiment.cracks.end(), cracks.begin(), cracks.end());
      experiment.samples_with_cracks += std::ranges::all_of(cracks, &CrackPath::is_notch) ? 0 : 1;
    }
  }
  return experiment;
}

}  // namespace

void check_for_scatter(const study::Study& study) {
  check_variation(study);
  if (study.samples < least_for_scatter) {
    throw InputError({.file = study.file.string(), .key = "run.samples or --samples"}, "one sample has no scatter",
                     "use more; 50 show the mean and the spread, and some hundreds the characteristic value");
  }
}

ScatterSummary scatter(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer) {
  check_for_scatter(study);
  const Design design = run_design(study, evaluator, observer, least_for_scatter);
  ScatterSummary summary{summary_of_design(study, design)};
  summary.precision = study.scatter.precision;
  summary.draws_file = study.scatter.draws_file;
  if (study.scatter.sweep) {
    summary.swept = study.scatter.sweep->parameter;
  }
  for (const study::GivenValues& given : study.scatter.draws) {
    summary.drawn.push_back(given.parameter);
  }
  summary.has_only_draws = !summary.drawn.empty() && !study.is_random() &&
                           summary.drawn.size() + (summary.swept ? 1 : 0) == study.parameters.size();
  if (summary.has_only_draws) {
    summary.findings.add(DrawsAreNoSpecimens{});
  }

  std::vector<SampleRows> groups = groups_of(study, design);
  drop_thin_groups(study, groups, summary.findings);
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    summary.scatter.push_back(scatter_of_experiment(study, index, groups));
    for (const ScatterGroup& group : summary.scatter.back().groups) {
      summary.samples_needed = std::max({summary.samples_needed, group.peak.samples_needed, group.work.samples_needed});
      summary.suffices = summary.suffices && group.peak.suffices() && group.work.suffices();
    }
  }
  if (evaluator.keeps_fields()) {
    add_crack_patterns(study, evaluator, design, groups, summary);
  }
  return summary;
}

}  // namespace mesofit::analysis
