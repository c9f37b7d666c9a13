#include "analysis/identify/rounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "analysis/compare/formulas.hpp"
#include "analysis/compare/observations.hpp"
#include "analysis/identify/estimates.hpp"
#include "analysis/identify/training.hpp"
#include "core/clock.hpp"
#include "inference/rounds.hpp"

namespace mesofit::analysis {
namespace {

/// By so much the network's error may widen an interval before a round is worth its simulations.
double tolerated_widening(const study::Study& study) {
  return has_only_quick_models(study) ? 1.1 : 1.5;
}

/// A round that the study does not ask for is larger if its simulations cost less than a training.
int samples_of_round(const study::Study& study, bool is_asked) {
  constexpr int of_quick_models = 800;
  return !is_asked && has_only_quick_models(study) ? std::max(study.samples, of_quick_models) : study.samples;
}

/// A hash of all from which a round is chosen, but the model's error.
Seed digest_of_evidence(const study::Study& study, const inference::Simulations& simulations,
                        const inference::Measurement& measurement, Seed seed) {
  for (const Eigen::MatrixXd& numbers : std::initializer_list<Eigen::MatrixXd>{
           simulations.parameters, simulations.curves, measurement.values, measurement.noise}) {
    seed = digest_of_numbers(seed, numbers);
  }
  for (const int specimens : simulations.curve_specimens) {
    seed = derive_seed(seed, "specimens", specimens);
  }
  return derive_seed(seed, "samples", study.samples);
}

/// A stored round is a table with the region's bounds in its first two rows.
inference::Round round_from(const std::vector<double>& stored, Eigen::Index dimensions) {
  const auto table = Eigen::MatrixXd::Map(stored.data(), std::ssize(stored) / dimensions, dimensions);
  return {{table.row(0), table.row(1)}, table.bottomRows(table.rows() - 2)};
}

/// The rounding errors of the training differ between processors, and the Markov chain amplifies them. So a round is
/// stored once it has been chosen, and a job that resumes on another machine finds its samples again. Nothing if it is
/// neither stored nor can be simulated, unless the study asks for it.
std::optional<inference::Round> lasting_round(const study::Study& study, Evaluator& evaluator,
                                              const inference::Round& round, Seed digest, bool is_asked) {
  Decisions& decisions = evaluator.decisions();
  const Eigen::Index dimensions = round.points.cols();
  // The first release chose its rounds for an exact model. Their simulations serve in a region that is widened to this
  // posterior.
  if (const std::vector<double>* stored = decisions.find_choice(digest)) {
    const auto [region, points] = round_from(*stored, dimensions);
    return {{{region.lower.cwiseMin(round.region.lower), region.upper.cwiseMax(round.region.upper)}, points}};
  }
  const Seed key = digest_of_numbers(digest, Eigen::VectorXd::Constant(1, study.model_error.value_or(-1)));
  if (!is_asked && !evaluator.can_simulate() && decisions.find_choice(key) == nullptr) {
    return std::nullopt;
  }
  Eigen::MatrixXd table(2 + round.points.rows(), dimensions);
  table << round.region.lower.transpose(), round.region.upper.transpose(), round.points;
  return round_from(decisions.settle_choice(key, {table.data(), table.data() + table.size()}), dimensions);
}

Round summary_of_round(const study::Study& study, const inference::Identification& found) {
  Round round{.samples = static_cast<int>(found.models->simulations.parameters.rows())};
  for (int index = 0; const study::Parameter& parameter : study.parameters) {
    round.intervals.push_back(summary_of_draws(parameter.prior, found.posterior().draws.col(index++)).interval);
  }
  return round;
}

}  // namespace

Rounds identify_in_rounds(const study::Study& study, Evaluator& evaluator, const SampleObserver& observer,
                          Design& design) {
  const inference::Measurement measurement = measurement_of(study);
  inference::Simulations simulations = simulations_of(study, design);
  double seconds = 0;
  const auto learn_in = [&](const inference::Region& region) {
    evaluator.announce("Training the networks");
    const auto start = std::chrono::steady_clock::now();
    inference::IdentificationOptions options = options_for(study, evaluator, simulations, measurement.noise, region);
    options.watch = watch_of(evaluator).part(0, 0.7);
    auto models = inference::train(simulations, measurement.noise, options, region);
    options.watch = watch_of(evaluator).part(0.7, 1);
    inference::Identification found = inference::identify(std::move(models), measurement, options);
    seconds += seconds_since(start);
    return found;
  };
  Rounds rounds{learn_in({})};
  rounds.relevance = rounds.last.models->forward.relevance();
  rounds.history.push_back(summary_of_round(study, rounds.last));

  const int budget = std::min(study.round_budget, study::most_samples / study.samples);
  for (int number = 2; number <= budget && design.is_complete(); ++number) {
    const bool is_asked = number <= study.rounds;
    const Seed seed = derive_seed(study.seed, "round", number);
    std::optional<inference::Round> round = inference::next_round(rounds.last, samples_of_round(study, is_asked), seed);
    if (!round && is_asked) {
      rounds.findings.add(RoundsEnded{number - 1, RoundsEnded::Cause::data_outside_model});
    }
    if (!round || (!is_asked && !inference::would_pay(rounds.last, *round, tolerated_widening(study)))) {
      break;
    }
    round =
        lasting_round(study, evaluator, *round, digest_of_evidence(study, simulations, measurement, seed), is_asked);
    if (!round) {
      break;
    }
    extend_design(study, evaluator, observer, round->points, fmt::format("round {}", number), design);
    simulations = simulations_of(study, design);
    if (!inference::can_learn(*round, simulations)) {
      rounds.findings.add(RoundsEnded{number - 1, RoundsEnded::Cause::too_few_samples});
      break;
    }
    rounds.last = learn_in(round->region);
    rounds.history.push_back(summary_of_round(study, rounds.last));
  }

  std::ignore = simulations_of(study, design, &rounds.findings);
  if (const double widening = rounds.last.mode.likelihood.widening_by_network();
      widening > NetworkLimitsAnswer::least_widening && !rounds.last.plausibility.outside_model) {
    rounds.findings.add(NetworkLimitsAnswer{widening});
  }
  rounds.training_seconds = seconds;
  return rounds;
}

}  // namespace mesofit::analysis
