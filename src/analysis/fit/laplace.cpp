#include "analysis/fit/laplace.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algebra/qr.hpp"
#include "algebra/solve.hpp"
#include "algebra/spectrum.hpp"
#include "analysis/errors.hpp"
#include "analysis/fit/identifiability.hpp"
#include "analysis/fit/mesh_error.hpp"
#include "core/bisection.hpp"
#include "inference/posterior.hpp"
#include "search/uncertainty.hpp"
#include "stochastic/truncated_normal.hpp"

namespace mesofit::analysis {
namespace {

/// Wide bounds would make any estimate look sharp, so it must also be sure beside its own size.
Verdict verdict_of_fit(const Estimate& estimate, const study::Parameter& parameter) {
  constexpr double most_relative_error = 0.2;
  const Verdict by_width = inference::verdict_for(estimate.relative_width);
  const bool is_vague =
      parameter.prior.likely_quantile(0) > 0 && estimate.std > most_relative_error * estimate.estimate;
  return by_width == Verdict::yes && is_vague ? Verdict::weakly : by_width;
}

/// The normal distribution about `mean` that has the correlations of a mixture, and whose interval for each coordinate
/// holds 90 % of that. The mixture's own variance would be that of its widest parts.
Eigen::MatrixXd covariance_like(const std::vector<stochastic::WeightedNormal>& normals, const Eigen::VectorXd& mean) {
  constexpr int bisections = 40;
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(mean.size(), mean.size());
  for (const auto& [weight, own, factor] : normals) {
    covariance += weight * (factor * factor.transpose() + (own - mean) * (own - mean).transpose());
  }
  Eigen::VectorXd factors(mean.size());
  for (int i = 0; i < mean.size(); ++i) {
    const auto test = [&](double factor) {
      const double reach = stochastic::normal_95 * factor * std::sqrt(covariance(i, i));
      double inside = 0;
      for (const stochastic::WeightedNormal& normal : normals) {
        const double offset = normal.mean[i] - mean[i];
        const double std = normal.factor.row(i).norm();
        inside += normal.weight *
                  (stochastic::normal_cdf((reach - offset) / std) - stochastic::normal_cdf((-reach - offset) / std));
      }
      return inside < 2 * stochastic::normal_cdf(stochastic::normal_95) - 1 ? Guess::too_low : Guess::too_high;
    };
    factors[i] = bisect(Bracket<double>{0, 2}, bisections, arithmetic_middle, test).high;
  }
  return factors.asDiagonal() * covariance * factors.asDiagonal();
}

/// `gradient` is that of half the posterior's sum of squares, and `pull` that of the misfit's, which heeds only the
/// noise. `widths` are the prior's standard deviations.
void set_normal_estimates(const study::Study& study, const ParameterTransform& transform,
                          const std::vector<double>& values, const Eigen::VectorXd& centre,
                          const Eigen::VectorXd& gradient, const Eigen::VectorXd& pull, const Eigen::VectorXd& widths,
                          const search::Uncertainty& uncertainty, LaplaceApproximation& laplace) {
  const Eigen::VectorXd best = transform.point_of(values);
  const Eigen::VectorXd slopes = transform.slopes_at(values);
  const Eigen::VectorXd std = uncertainty.covariance.diagonal().cwiseSqrt();
  const std::vector<double> lower = transform.values_at(centre - stochastic::normal_95 * std);
  const std::vector<double> upper = transform.values_at(centre + stochastic::normal_95 * std);
  const Eigen::MatrixXd covariance = slopes.asDiagonal() * uncertainty.covariance * slopes.asDiagonal();
  const Eigen::MatrixXd correlation =
      std.cwiseInverse().asDiagonal() * uncertainty.covariance * std.cwiseInverse().asDiagonal();

  for (int i = 0; i < transform.dimensions(); ++i) {
    Estimate estimate{.estimate = values[i],
                      .std = slopes[i] * std[i],
                      .interval = {lower[i], upper[i]},
                      .best_fit = values[i],
                      .relative_width = std[i] / widths[i]};
    estimate.identifiable = verdict_of_fit(estimate, study.parameters[i]);
    laplace.estimates.push_back(estimate);
    laplace.errors.covariance.emplace_back(covariance.col(i).begin(), covariance.col(i).end());
    laplace.correlation.emplace_back(correlation.col(i).begin(), correlation.col(i).end())[i] = 1;

    const double nearness = std::min(1e-3, 0.05 * std[i]);
    // Far from the data, even a small effect may lower the misfit by much.
    const bool presses = std::min(best[i], 1 - best[i]) <= nearness && std::abs(pull[i]) * inference::prior_std > 4;
    const bool has_effect = presses || inference::verdict_for(uncertainty.std_alone[i] / widths[i]) != Verdict::no;
    laplace.errors.has_effect.push_back(has_effect);
    // A level valley may end on a bound by chance.
    const bool drifts = !presses && estimate.identifiable != Verdict::yes && std::abs(gradient[i]) * std[i] < 0.5;
    std::optional<Side>& bound = laplace.errors.at_bound.emplace_back();
    if (has_effect && !drifts &&
        ((best[i] <= nearness && !study.parameters[i].may_vanish) || best[i] >= 1 - nearness)) {
      bound = best[i] <= nearness ? Side::lower : Side::upper;
    }
  }
}

/// In the parameters' own units, with the first change positive. `slopes` are those of ParameterTransform.
Combination combination_of(const search::WeakDirection& direction, const Eigen::VectorXd& slopes) {
  Combination combination{.widening = direction.widening};
  for (int i = 0; i < slopes.size(); ++i) {
    if (direction.step[i] != 0) {
      combination.parameters.push_back(i);
      combination.changes.push_back(slopes[i] * direction.step[i]);
    }
  }
  const double sign = std::copysign(1.0, combination.changes[0]);
  std::ranges::for_each(combination.changes, [sign](double& change) { change *= sign; });
  return combination;
}

/// The corners of a free softening curve are shares of ft, so they always trade off with it. The curve's band tells
/// what that leaves open.
bool moves_free_curve(const search::WeakDirection& direction, const study::Study& study) {
  return std::ranges::any_of(study.smoothness, [&](const study::SmoothnessPrior& prior) {
    return !direction.step(prior.parameters).isZero(0);
  });
}

/// Parameters that cancel each other exactly would leave the matrix singular to rounding.
Eigen::MatrixXd root_of(const Eigen::MatrixXd& covariance) {
  const Eigen::VectorXd std = covariance.diagonal().cwiseSqrt();
  Eigen::MatrixXd correlation = std.cwiseInverse().asDiagonal() * covariance * std.cwiseInverse().asDiagonal();
  correlation.diagonal().array() += 1e-10;
  return std.asDiagonal() * algebra::Cholesky(correlation).lower();
}

/// The covariance has a normal prior in it that stands for the bounds of the `flat` coordinates. This lowers that
/// prior's precision from 12 to 1, by Woodbury's identity, so that the bounds themselves can take its place.
Eigen::MatrixXd without_bounds(const Eigen::MatrixXd& covariance, const std::vector<int>& flat) {
  if (flat.empty()) {
    return covariance;
  }
  const algebra::Spectrum spectrum = algebra::spectrum_of(covariance(flat, flat));
  const Eigen::VectorXd gaps = 1 / 11.0 - spectrum.values.array().min(1 / 12.0);
  const Eigen::MatrixXd across = covariance(Eigen::indexing::all, flat) * spectrum.vectors;
  return covariance + across * gaps.cwiseInverse().asDiagonal() * across.transpose();
}

/// Where the bounds cut much of the normal distribution off, the intervals become those of the draws.
void set_draws(const ParameterTransform& transform, const inference::Prior& prior, const Eigen::VectorXd& centre,
               const Eigen::MatrixXd& covariance, Seed seed, LaplaceApproximation& laplace) {
  constexpr int count = 4000;
  constexpr double least_share_cut = 0.02;
  const auto is_cut = [&](int i) {
    return stochastic::normal_cdf(-std::min(centre[i], 1 - centre[i]) / std::sqrt(covariance(i, i))) > least_share_cut;
  };
  std::vector<int> all(centre.size());
  std::iota(all.begin(), all.end(), 0);
  const bool is_any_cut = std::ranges::any_of(all, is_cut);
  std::vector<int> flat = all;
  std::erase_if(flat, [&](int i) { return !is_any_cut || std::ranges::count(prior.shaped(), i) > 0; });

  const Eigen::MatrixXd points =
      stochastic::normal_draws_in_cube(centre, root_of(without_bounds(covariance, flat)), count, seed);
  for (const auto& point : points.rowwise()) {
    laplace.draws.push_back(transform.values_at(point.transpose()));
    std::ranges::for_each(all, [&](int i) { laplace.estimates[i].draws.push_back(laplace.draws.back()[i]); });
  }
  const std::vector<double> mode = transform.values_at(centre);
  for (int i = 0; i < centre.size() && is_any_cut; ++i) {
    const auto [low, high] = summary_of_values(laplace.estimates[i].draws).interval;
    laplace.estimates[i].interval = {std::min(low, mode[i]), std::max(high, mode[i])};
  }
}

void set_intervals_if_exact(const Expansion& expansion, const ParameterTransform& transform,
                            LaplaceApproximation& laplace) {
  constexpr int most_cases = 10;
  const inference::Likelihood& own = expansion.likelihood;
  const inference::Likelihood exact(own.observed(), own.local(), own.budget().specimens, 0, most_cases);
  Eigen::VectorXd step = Eigen::VectorXd::Zero(transform.dimensions());
  for (const stochastic::WeightedNormal& normal : exact.normals()) {
    step += normal.weight * normal.mean;
  }
  const Eigen::VectorXd reach = stochastic::normal_95 * covariance_like(exact.normals(), step).diagonal().cwiseSqrt();
  const Eigen::VectorXd centre = (transform.point_of(expansion.at.values) + step).cwiseMax(0.0).cwiseMin(1.0);
  const std::vector<double> lower = transform.values_at(centre - reach);
  const std::vector<double> upper = transform.values_at(centre + reach);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    laplace.estimates[i].interval_if_exact = {lower[i], upper[i]};
  }
}

/// Richardson's estimate: with elements of half the size and convergence of the first order, the whole error is twice
/// the shift of the mode. The covariance gets so much of it that this lies on the edge of the interval.
void allow_for_mesh(const Expansion& expansion, const Eigen::VectorXd& slopes, FitRuns& runs,
                    Eigen::MatrixXd& covariance, LaplaceApproximation& laplace) {
  constexpr double safety = 1.25;
  const FinerMeshes finer = run_on_finer_meshes(runs, expansion.at);
  laplace.finer_simulations = finer.simulations;
  laplace.findings.add(finer.findings);
  if (!finer.change) {
    return;
  }
  const Eigen::MatrixXd jacobian = expansion.whitened_jacobian();
  const Eigen::VectorXd of_data = expansion.likelihood.whitened(
      expansion.readings.of(runs.misfit().observation_changes(*finer.change).transpose()).transpose());
  Eigen::VectorXd change = Eigen::VectorXd::Zero(jacobian.rows());
  change.head(of_data.size()) = of_data;
  const Eigen::VectorXd shift = -algebra::Qr(jacobian).least_squares(change);
  const Eigen::VectorXd in_own_units = shift.cwiseProduct(slopes);
  covariance += safety * safety * shift * shift.transpose();
  laplace.errors.mesh_shifts.assign(in_own_units.begin(), in_own_units.end());
}

/// In comparison points; 0 unless an error along the curves is likelier than none.
double correlated_points(const study::Study& study, const inference::Likelihood& likelihood) {
  const ErrorSummary errors = errors_of(study, likelihood.budget());
  const std::vector<inference::Reading>& readings = likelihood.observed().readings;
  const int points = std::ranges::max(readings, {}, &inference::Reading::points_of_curve).points_of_curve;
  return errors.chance_along_curves > 0.5 ? errors.length * points : 0;
}

}  // namespace

LaplaceApproximation approximate_at(const Expansion& expansion, const std::vector<double>& best_fit, FitRuns& runs) {
  const study::Study& study = runs.study();
  const Misfit& misfit = runs.misfit();
  const inference::Likelihood& likelihood = expansion.likelihood;
  const inference::LocalModel& local = likelihood.local();
  const ParameterTransform transform(study.parameters);
  const Eigen::VectorXd slopes = transform.slopes_at(expansion.at.values);
  LaplaceApproximation laplace{.findings = expansion.findings};
  laplace.errors.correlation_length = correlated_points(study, likelihood);

  const Eigen::MatrixXd jacobian = expansion.whitened_jacobian();
  Eigen::VectorXd residuals(jacobian.rows());
  residuals << likelihood.residuals(local.readings.transpose()).transpose(), local.prior_residuals;
  search::Uncertainty uncertainty = search::uncertainty_of(jacobian);
  // The intervals lie about the mode, which in the linear model is a Gauss-Newton step away.
  const Eigen::VectorXd to_mode = -uncertainty.covariance * jacobian.transpose() * residuals;
  uncertainty.covariance = covariance_like(likelihood.normals(), to_mode);
  allow_for_mesh(expansion, slopes, runs, uncertainty.covariance, laplace);

  const Eigen::VectorXd centre = transform.point_of(expansion.at.values) + expansion.rest_of_way;
  const Eigen::VectorXd widths = search::uncertainty_of(local.prior_slopes).covariance.diagonal().cwiseSqrt();
  set_normal_estimates(study, transform, best_fit, centre, jacobian.transpose() * residuals,
                       expansion.jacobian.transpose() * expansion.at.residuals, widths, uncertainty, laplace);
  set_draws(transform, misfit.prior(), centre, uncertainty.covariance, derive_seed(study.seed, "draws"), laplace);
  if (study.model_error != 0) {
    set_intervals_if_exact(expansion, transform, laplace);
  }
  for (const search::WeakDirection& direction : uncertainty.weak_directions) {
    if (!moves_free_curve(direction, study)) {
      laplace.errors.combinations.push_back(combination_of(direction, slopes));
    }
  }
  laplace.findings.add(check_identifiability(laplace.estimates, laplace.errors, expansion.jacobian.rows()));

  const Eigen::VectorXd per_logarithm =
      Eigen::VectorXd::Map(expansion.at.values.data(), slopes.size()).cwiseQuotient(slopes);
  laplace.field_slopes = {misfit.observation_with(expansion.at.residuals),
                          misfit.observation_changes(expansion.jacobian) * per_logarithm.asDiagonal()};
  return laplace;
}

}  // namespace mesofit::analysis
