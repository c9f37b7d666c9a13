#include "inference/rounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/error.hpp"

namespace mesofit::inference {
namespace {

/// The box that leaves out one in a thousand of the draws at each end of each parameter.
Region box_around(Eigen::MatrixXd draws) {
  const Eigen::Index left_out = draws.rows() / 1000;
  for (int parameter = 0; parameter < draws.cols(); ++parameter) {
    std::sort(draws.col(parameter).begin(), draws.col(parameter).end());
  }
  return {.lower = draws.row(left_out).transpose(), .upper = draws.row(draws.rows() - 1 - left_out).transpose()};
}

/// `box` with the share `margin` of its width added on each side, as far as `limits` allow.
Region widened(const Region& box, double margin, const Region& limits) {
  constexpr double least_width = 1e-6;
  const Eigen::VectorXd added = margin * (box.upper - box.lower).cwiseMax(least_width);
  return {.lower = (box.lower - added).cwiseMax(limits.lower), .upper = (box.upper + added).cwiseMin(limits.upper)};
}

/// The single specimens of a batch lie further out than its mean, and the network must reach them too.
Region box_with_specimens(const Identification& identification) {
  Region box = box_around(identification.posterior().draws);
  const Prior& prior = identification.predictor.prior();
  if (const Eigen::VectorXd& scatter = identification.mode.likelihood.budget().specimens.of_parameters;
      scatter.size() > 0) {
    const Eigen::VectorXd centre = prior.values_at(identification.posterior().mean);
    box.lower = box.lower.cwiseMin(prior.point_of(prior.deviated(centre, -1.5 * scatter)));
    box.upper = box.upper.cwiseMax(prior.point_of(prior.deviated(centre, 1.5 * scatter)));
  }
  return box;
}

Region next_region(const Identification& identification, int count) {
  // With it, the box reaches four standard deviations from the middle of a normal posterior.
  constexpr double least_margin = 0.15;
  constexpr int simulations_per_parameter = 15;
  constexpr int enough_for_few_parameters = 40;

  const Region box = box_with_specimens(identification);

  // Beyond the present region the earlier simulations are sparser than within, and would distort the prior.
  const Region& present = identification.models->forward.prior().box();
  const Eigen::MatrixXd& earlier = identification.models->simulations.parameters;
  const int wanted = std::max(enough_for_few_parameters, simulations_per_parameter * static_cast<int>(earlier.cols()));
  for (double margin = least_margin;; margin *= 1.2) {
    Region region = widened(box, margin, present);
    if (std::ssize(region.rows_inside(earlier)) + count >= wanted ||
        (region.lower == present.lower && region.upper == present.upper)) {
      return region;
    }
  }
}

}  // namespace

std::optional<Round> next_round(const Identification& identification, int count, Seed seed) {
  if (count < 1) {
    throw RunError(fmt::format("a further round needs at least one sample, not {}", count));
  }
  if (identification.plausibility.outside_model) {
    return std::nullopt;
  }
  const CutPrior& present = identification.models->forward.prior();
  const Region region = next_region(identification, count);
  return Round{.region = region, .points = CutPrior(present.whole(), region, present.dimensions()).draw(count, seed)};
}

bool would_pay(const Identification& identification, const Round& round, double least_widening) {
  constexpr double least_density_gain = 4;
  const CutPrior& present = identification.predictor.cut_prior();
  const double density_gain =
      std::exp(present.log_share() - CutPrior(present.whole(), round.region, present.dimensions()).log_share());
  const double excess = identification.mode.likelihood.widening_by_network() / least_widening;
  return !identification.predictor.is_exact() && excess > 1 && excess * density_gain > least_density_gain;
}

bool can_learn(const Round& round, const Simulations& simulations) {
  return std::ssize(round.region.rows_inside(simulations.parameters)) >= least_simulations;
}

}  // namespace mesofit::inference
