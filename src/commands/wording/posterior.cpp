#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "analysis/compare/observations.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/wording/wording.hpp"

namespace mesofit::commands {
namespace {

/// `force at cmod = 0.031 in the experiment beam`
std::string describe_observation(const study::Study& study, int index) {
  for (const auto& [experiment, comparison, part, first, size, value] : analysis::blocks_of(study)) {
    if (index >= first + size) {
      continue;
    }
    if (value != nullptr) {
      return "the value " + value->text;
    }
    const std::string& name = study.experiments[experiment].name;
    if (comparison != nullptr) {
      return fmt::format("{} at {} = {:.3g} in the experiment {}", comparison->y, comparison->x,
                         comparison->at[index - first], name);
    }
    return fmt::format("the {} of frame {} in the experiment {}", part.is_load ? "load" : "field",
                       part.data->frames[part.data->readings[part.readings[index - first]].frame], name);
  }
  throw std::out_of_range("there is no such comparison point");
}

}  // namespace

Message Wording::operator()(const analysis::DataOutsideModel& found) const {
  return {"data-outside-model",
          fmt::format("No parameters within the ranges give a curve like the measured one, so the estimates and their "
                      "intervals are not to be believed. The nearest curve is {:.3g} standard deviations off, where "
                      "{:.2g} is usual and {:.2g} the limit. The data lie furthest {} it for {}. Check the units, the "
                      "specimen's dimensions and the ranges.",
                      found.distance, found.typical_distance, found.limit,
                      found.side == analysis::Side::lower ? "below" : "above",
                      describe_observation(study.fitted_part(), found.worst_observation)),
          Gravity::alarm};
}

Message Wording::operator()(const analysis::AtBound& found) const {
  const stochastic::Distribution& prior = study.parameters[found.parameter].prior;
  const bool is_low = found.side == analysis::Side::lower;
  return {"estimate-at-bound",
          fmt::format("{} presses against its {} of {:.6g}, and may lie beyond. Widen its range.",
                      parameter(found.parameter), is_low ? "min" : "max", is_low ? prior.lower() : prior.upper()),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::InTailOfPrior& found) const {
  return {"estimate-at-bound",
          fmt::format("{} lies far out in the {} tail of its prior, where samples are rare. Move or widen the prior.",
                      parameter(found.parameter), found.side == analysis::Side::lower ? "lower" : "upper"),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::LowCoverage& found) const {
  return {"low-coverage",
          fmt::format("The 90 % intervals of {} held the truth in only {:.0f} % of the unseen simulations, so they are "
                      "too narrow. Use more samples.",
                      parameter(found.parameter), 100 * found.coverage),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::ChainNotConverged& found) const {
  return {"chain-not-converged",
          fmt::format(
              "The Markov chains have not converged (R-hat {:.2f}, {:.0f} effective draws), so the intervals may be "
              "too narrow. A common cause is parameters that trade off, which mesofit fit names. Make one of each "
              "such group a constant, or add a test that tells them apart.",
              found.r_hat, found.effective_size),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::TwoPeakedPosterior& found) const {
  return {"two-peaked-posterior",
          fmt::format("Separate values of {} explain the data, and the estimate may lie between them. Use the draws in "
                      "{}, narrow the range, or add a test that tells them apart.",
                      parameters(found.parameters), posterior_file),
          Gravity::doubt};
}

Message Wording::operator()(const analysis::WildSamples& found) const {
  constexpr std::size_t most_named = 10;
  const bool is_one = found.ids.size() == 1;
  return {"wild-samples",
          fmt::format(
              "The sample{} {}{} {} set aside. {} reaches {:.3g}, where no other goes beyond {:.3g}, as when a solver "
              "has diverged. samples.csv has the values of the parameters.",
              is_one ? "" : "s", fmt::join(std::span(found.ids).first(std::min(found.ids.size(), most_named)), ", "),
              found.ids.size() > most_named ? " and others" : "", is_one ? "is" : "are", is_one ? "It" : "The first",
              found.size, found.usual)};
}

Message Wording::operator()(const analysis::SpecimensLeftOut& found) const {
  return {"specimens-left-out",
          fmt::format(
              "{} of the {} files cannot be read or lie outside the model, and have no part in the batch's figures. "
              "The column warnings of {} says why.",
              found.count, found.total, specimens_file)};
}

Message Wording::operator()(const analysis::SpecimensMissed& found) const {
  return {"systematic-misfit",
          fmt::format("The model misses the curves of {} of the files by clearly more than their noise, and {} marks "
                      "them. They count for the batch, so leave out any that are of another test or went wrong.",
                      found.count, specimens_file)};
}

Message Wording::operator()(const analysis::ValueMissed& found) const {
  const analysis::ValueResult& value = summary.values[found.value];
  const study::Value given = study.fitted_part().values[found.value];
  return {
      "value-missed",
      fmt::format(
          "{}: the best fit gives {:.4g} for {}, where {:.4g} was measured. That is {:.1f} standard deviations off, "
          "so the curves and this value disagree. Check its unit and its std, and whether the model's "
          "constant is the quantity that was measured.",
          given.where.text(), value.fitted, value.text, given.mean(), std::abs(found.deviation))};
}

Message Wording::operator()(const analysis::FalseStart& found) const {
  return {"",
          fmt::format("Experiment {}: the measured curve over {} rises unlike the model's, as when a gauge sticks or a "
                      "specimen beds in. Its part before the peak therefore counts little, and says little of the "
                      "stiffness. A measured modulus among the [[values]] would make up for that.",
                      experiment(found.experiment), found.x),
          Gravity::notice};
}

Message Wording::operator()(const analysis::NetworkLimitsAnswer& found) const {
  return {study.each.empty() ? "" : "rough-network",
          fmt::format("The network's own error makes an interval {:.2g} times as wide as the data allow. "
                      "More samples{} or narrower ranges would sharpen it.",
                      found.widening, study.each.empty() ? ", further rounds (--rounds)" : ""),
          study.each.empty() ? Gravity::notice : Gravity::doubt};
}

Message Wording::operator()(const analysis::FailedPredictions& found) const {
  return {"failed-predictions",
          fmt::format(
              "{} of {} simulations for the prediction of {} failed, so {}. The first: {}. Once the cause is mended, "
              "run again with --retry-failed.",
              found.count, found.total, found.experiment,
              found.is_lost ? "it has no band" : "its band may be too narrow", found.reason)};
}

Message Wording::operator()(const analysis::DrawsAreNoSpecimens& /*found*/) const {
  return {"",
          "The samples differ only by the draws, which tell the doubt about one material and not how its specimens "
          "scatter. So their 5 % quantile is no characteristic value, and measurements need not lie in their bands. "
          "For the band of a new specimen, use mesofit predict.",
          Gravity::notice};
}

Message Wording::operator()(const analysis::FailuresNearPosterior& found) const {
  return {"failures-near-answer",
          fmt::format("For {:.0f} % of the posterior the nearest sample is one that failed, against {:.0f} % of all "
                      "samples. The estimates may be pushed away from there, and their intervals be too narrow. Mend "
                      "the failures, and run again with --retry-failed.",
                      100 * found.near, 100 * found.overall)};
}

Message Wording::operator()(const analysis::RoundsEnded& found) const {
  const char* cause = found.cause == analysis::RoundsEnded::Cause::too_few_samples
                          ? "the next has too few usable samples"
                          : "data that lie outside the model have no posterior to close in on";
  return {"rounds-ended", fmt::format("The answer is that of round {} of {}: {}.", found.last_round,
                                      std::max(study.rounds, found.last_round + 1), cause)};
}

Message Wording::operator()(const analysis::BestFitUnchecked& found) const {
  if (!found.reason) {
    return {"best-fit-unchecked", "No simulation has checked the best fit, so it is the network's word alone."};
  }
  return {"best-fit-unchecked", fmt::format("Every simulation at the best point failed ({}), so it is the network's "
                                            "word alone. Try `mesofit simulate` there, with --set and another --out.",
                                            *found.reason)};
}

Message Wording::operator()(const analysis::FailedChecks& found) const {
  return {"failed-checks", fmt::format("{} of {} specimens at the best point failed, and are left out of its mean: {}.",
                                       found.count, found.total, found.reason)};
}

Message Wording::operator()(const analysis::NoiseAssumed& found) const {
  return {"", study::assumed_noise_notice(found.curve), Gravity::notice};
}

Message Wording::operator()(const analysis::RoughSobolIndices& found) const {
  return {"rough-sobol-indices",
          fmt::format("Experiment {}: the network misses {:.0f} % of the variance of the {}, so its Sobol indices are "
                      "rough. Use more samples.",
                      experiment(found.experiment), 100 * found.unexplained, found.of_peak ? "peak" : "work")};
}

}  // namespace mesofit::commands
