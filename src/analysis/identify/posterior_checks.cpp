#include "analysis/identify/posterior_checks.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::analysis {
namespace {

void check_bounds_of(int parameter, const study::Parameter& given, const Eigen::ArrayXd& unit_draws,
                     Findings& findings) {
  // A posterior that is narrow beside its range can lie near an end without touching it.
  const double rim = std::min(0.05, std::sqrt((unit_draws - unit_draws.mean()).square().mean()));
  constexpr double most_in_rim = 0.25;
  // A tail ends nowhere, so a truth in its last twentieth is in no trouble. But samples are rare much further out.
  constexpr double rim_of_tail = 0.005;

  const stochastic::Distribution& prior = given.prior;
  const double below =
      given.may_vanish ? 0 : (unit_draws < (prior.is_cut_below() ? rim : rim_of_tail)).cast<double>().mean();
  const double above = (unit_draws > 1 - (prior.is_cut_above() ? rim : rim_of_tail)).cast<double>().mean();
  if (std::max(below, above) <= most_in_rim) {
    return;
  }
  const Side side = below > above ? Side::lower : Side::upper;
  if (side == Side::lower ? prior.is_cut_below() : prior.is_cut_above()) {
    findings.add(AtBound{parameter, side});
  } else {
    findings.add(InTailOfPrior{parameter, side});
  }
}

void check_chain(const inference::Chain& chain, Findings& findings) {
  if (!chain.converged) {
    findings.add(ChainNotConverged{chain.r_hat.maxCoeff(), chain.effective_size.minCoeff()});
    return;
  }
  TwoPeakedPosterior peaks;
  for (int parameter = 0; parameter < std::ssize(chain.two_peaked); ++parameter) {
    if (chain.two_peaked[parameter]) {
      peaks.parameters.push_back(parameter);
    }
  }
  if (!peaks.parameters.empty()) {
    findings.add(peaks);
  }
}

}  // namespace

Findings check_coverage(const inference::Validation& validation, double share_with_unknown_error) {
  // A curve cannot show the part of its error that the parameters take up, so where all trials have an error of unknown
  // size, a right posterior holds eight truths in ten.
  const double expected = 0.9 - 0.1 * share_with_unknown_error;
  // Few trials may fall short by chance, and this allows three standard deviations of that.
  const double by_chance = 3 * std::sqrt(expected * (1 - expected) / static_cast<double>(validation.truth.rows()));
  const double least_coverage = expected - std::max(0.1, by_chance);
  Findings findings;
  for (int parameter = 0; parameter < validation.coverage.size(); ++parameter) {
    if (validation.coverage[parameter] < least_coverage) {
      findings.add(LowCoverage{parameter, validation.coverage[parameter]});
    }
  }
  return findings;
}

Findings check_bounds(const study::Study& study, const inference::Posterior& posterior) {
  Findings findings;
  for (int index = 0; index < std::ssize(study.parameters); ++index) {
    check_bounds_of(index, study.parameters[index], posterior.draws.col(index), findings);
  }
  return findings;
}

Findings check_plausibility(const inference::Plausibility& test) {
  Findings findings;
  if (test.outside_model) {
    findings.add(DataOutsideModel{test.distance, test.typical_distance, test.limit, test.worst_index,
                                  test.worst_deviation > 0 ? Side::upper : Side::lower});
  }
  return findings;
}

Findings check_posterior(const study::Study& study, const inference::Identification& identification) {
  Findings findings = check_plausibility(identification.plausibility);
  if (!identification.plausibility.outside_model) {
    check_chain(identification.chain, findings);
  }
  findings.add(check_bounds(study, identification.posterior()));
  return findings;
}

}  // namespace mesofit::analysis
