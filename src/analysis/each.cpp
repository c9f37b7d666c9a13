#include "analysis/each.hpp"

#include <chrono>
#include <cmath>

#include "analysis/compare/observations.hpp"
#include "analysis/derived.hpp"
#include "analysis/design/points.hpp"
#include "analysis/identify/estimates.hpp"
#include "analysis/identify/posterior_checks.hpp"
#include "analysis/identify/training.hpp"
#include "analysis/study_part.hpp"
#include "core/clock.hpp"

namespace mesofit::analysis {
namespace {

void put_data_into(study::Study& study, const study::SpecimenFile& specimen) {
  auto data = specimen.data.begin();
  for (study::Experiment& experiment : study.experiments) {
    for (study::Comparison& comparison : experiment.comparisons) {
      if (comparison.data) {
        comparison.data = *data++;
        comparison.specimens = 1;
      }
    }
  }
}

double rms_error_of(const study::Study& study, const Eigen::VectorXd& curve) {
  double squares = 0;
  int points = 0;
  for (const Block& block : blocks_of(study)) {
    for (int i = 0; i < block.size && block.comparison != nullptr; ++i) {
      const study::Data& data = block.comparison->data.value();
      if (!std::isnan(data.values[i])) {
        squares += std::pow((curve[block.first + i] - data.values[i]) / data.peak, 2);
        ++points;
      }
    }
  }
  return std::sqrt(squares / points);
}

/// `study` has the specimen's data. Returns by how much the network's error widens the answer.
double identify_specimen(const study::Study& study, const inference::Surrogate& surrogate,
                         const inference::IdentificationOptions& options, SpecimenResult& result) {
  const inference::QuickIdentification found = inference::identify_quickly(surrogate, measurement_of(study), options);
  for (int index = 0; const study::Parameter& parameter : study.parameters) {
    result.estimates.push_back(summary_of_draws(parameter.prior, found.posterior.draws.col(index++)));
  }
  if (!study.derived.empty()) {
    const std::vector<std::vector<double>> draws = values_at_points(study, found.posterior.draws);
    for (const study::Derived& derived : study.derived) {
      result.estimates.push_back(estimate_of_derived(derived, draws));
    }
  }
  std::ranges::for_each(result.estimates, [](Estimate& estimate) { estimate.draws = std::vector<double>(); });
  result.rms_error = rms_error_of(study, found.curve);
  result.is_missed = found.is_missed && !found.plausibility.outside_model;
  result.findings = check_plausibility(found.plausibility);
  result.findings.add(check_bounds(study, found.posterior));
  return found.widening;
}

std::vector<stochastic::SampleSummary> batch_of(const std::vector<SpecimenResult>& specimens) {
  std::vector<std::vector<double>> columns;
  for (const SpecimenResult& specimen : specimens) {
    for (std::size_t i = 0; i < specimen.estimates.size() && specimen.counts(); ++i) {
      columns.resize(specimen.estimates.size());
      columns[i].push_back(specimen.estimates[i].estimate);
    }
  }
  std::vector<stochastic::SampleSummary> batch;
  if (!columns.empty() && columns[0].size() > 1) {
    std::ranges::transform(columns, std::back_inserter(batch), stochastic::summarise_sample);
  }
  return batch;
}

}  // namespace

SpecimensSummary identify_each(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer) {
  check_for_identify(study);
  StudyPart fitted(study, study.fitted_experiments(), evaluator);
  study::Study& own = fitted.study;
  const Design design = run_design(own, fitted.evaluator, observer, inference::least_simulations);
  SpecimensSummary summary{summary_of_design(own, design)};
  summary.findings.add(check_size(own, design));
  for (const study::Derived& derived : own.derived) {
    summary.derived.push_back(describe_derived(derived));
  }

  const inference::Simulations simulations = simulations_of(own, design, &summary.findings);
  const Eigen::VectorXd noise = measurement_of(own).noise;
  inference::IdentificationOptions options = options_for(own, evaluator, simulations, noise);
  const bool is_stored = options.shelf.find(options.folds - 1) != nullptr;
  if (!is_stored) {
    evaluator.announce("Training the networks");
    options.watch = watch_of(evaluator);
  }
  const auto start = std::chrono::steady_clock::now();
  const inference::Surrogate surrogate = inference::train_surrogate(simulations, noise, options);
  summary.cost.training_seconds = is_stored ? 0 : seconds_since(start);

  evaluator.announce("Identifying each specimen");
  std::vector<double> widenings;
  for (const study::SpecimenFile& specimen : study.each) {
    evaluator.advance(static_cast<double>(summary.specimens.size()) / static_cast<double>(study.each.size()));
    SpecimenResult& result = summary.specimens.emplace_back(SpecimenResult{specimen.file, specimen.error});
    try {
      if (specimen.error.empty()) {
        put_data_into(own, specimen);
        widenings.push_back(identify_specimen(own, surrogate, options, result));
      }
    } catch (const RunError& error) {
      result = {specimen.file, error.what()};
    }
  }
  std::ranges::sort(widenings);
  if (!widenings.empty() && widenings[widenings.size() / 2] > NetworkLimitsAnswer::least_widening) {
    summary.findings.add(NetworkLimitsAnswer{widenings[widenings.size() / 2]});
  }
  summary.batch = batch_of(summary.specimens);
  if (const auto left_out = std::ranges::count(summary.specimens, false, &SpecimenResult::counts); left_out > 0) {
    summary.findings.add(SpecimensLeftOut{static_cast<int>(left_out), static_cast<int>(summary.specimens.size())});
  }
  if (const auto missed = std::ranges::count(summary.specimens, true, &SpecimenResult::is_missed); missed > 0) {
    summary.findings.add(SpecimensMissed{static_cast<int>(missed)});
  }
  return summary;
}

}  // namespace mesofit::analysis
