#include "analysis/fit/expansion.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/compare/observations.hpp"
#include "analysis/compare/responses.hpp"
#include "analysis/fit/search.hpp"
#include "inference/posterior.hpp"
#include "inference/row_residuals.hpp"
#include "search/clustered_errors.hpp"
#include "search/differences.hpp"
#include "search/uncertainty.hpp"

namespace mesofit::analysis {
namespace {

/// In the transform's coordinates. A simulation's are long, or its solver's noise would pass for information.
Eigen::VectorXd covariance_steps(const study::Study& study, const ParameterTransform& transform,
                                 const std::vector<double>& values) {
  const Eigen::ArrayXd sizes =
      Eigen::ArrayXd::Map(values.data(), transform.dimensions()).abs() / transform.slopes_at(values).array();
  return has_only_formulas(study) ? Eigen::VectorXd((1e-5 * sizes).max(1e-11).min(1e-5))
                                  : Eigen::VectorXd((0.1 * sizes).max(5e-3).min(0.03));
}

/// Central differences, or one-sided ones beside a bound or a failure. A column is zero if both sides fail.
Eigen::MatrixXd jacobian_at(const study::Study& study, const ParameterTransform& transform, const FitRuns::Best& best,
                            FitRuns& runs, Findings& findings) {
  const Eigen::VectorXd centre = transform.point_of(best.values);
  const Eigen::VectorXd steps = covariance_steps(study, transform, best.values);
  // The other values stay exactly as they are, since the way through the transform would round them.
  const auto evaluate = [&](std::span<const search::Offset> offsets) {
    std::vector<std::vector<double>> sets;
    for (const auto& [i, step] : offsets) {
      Eigen::VectorXd point = centre;
      point[i] += step;
      sets.emplace_back(best.values)[i] = transform.values_at(point)[i];
    }
    std::vector<search::Neighbour> neighbours;
    for (std::size_t index = 0; search::Residuals & residuals : runs.evaluate(sets)) {
      neighbours.push_back({transform.point_of(sets[index])[offsets[index].coordinate], std::move(residuals)});
      ++index;
    }
    return neighbours;
  };
  const search::Differences differences =
      search::difference_jacobian(evaluate, centre, best.residuals, steps, search::Scheme::central);

  for (int i = 0; i < transform.dimensions(); ++i) {
    if (!differences.has_backward[i] && !differences.has_forward[i]) {
      findings.add(FailsBesideBestFit{i, std::nullopt});
    } else if (!differences.has_backward[i] || !differences.has_forward[i]) {
      findings.add(FailsBesideBestFit{i, differences.has_backward[i] ? Side::upper : Side::lower});
    }
  }
  return differences.jacobian;
}

/// A field's errors count as independent ones of the size that their sums in blocks have.
std::vector<double> inflate_fields(const study::Study& study, const Eigen::VectorXd& observation,
                                   inference::Measurement& measurement) {
  std::vector<double> inflations;
  for (const Block& block : blocks_of(study)) {
    if (const FieldPart& part = block.part; part.data != nullptr) {
      const Eigen::VectorXd own =
          (observation.segment(block.first, block.size) - part.measured()).cwiseQuotient(part.noise());
      inflations.push_back(
          search::variance_inflation(*part.data, part.readings, {own.data(), own.data() + own.size()}));
      measurement.noise.segment(block.first, block.size) =
          std::sqrt(std::max(part.sharing(), inflations.back() * own.array().square().mean())) * part.noise();
    }
  }
  return inflations;
}

/// A field tells the parameters only by its part along the slopes, so those are its readings.
inference::Readings readings_along(const Eigen::MatrixXd& slopes, const inference::Measurement& measurement) {
  Eigen::MatrixXd variations(2 * slopes.cols(), slopes.rows());
  variations << slopes.transpose(), -slopes.transpose();
  return {measurement, variations, static_cast<int>(slopes.cols())};
}

/// The readings for each row of deviations, as LocalModel::deviated. These simulations are no part of the search.
Eigen::MatrixXd readings_of_deviated(const Eigen::VectorXd& values, Eigen::MatrixXd& deviations,
                                     const inference::Readings& readings, const FitRuns& runs) {
  const study::Study& study = runs.study();
  const inference::Prior& prior = runs.misfit().prior();
  const Eigen::ArrayXd units = prior.deviation_units(values);
  Eigen::MatrixXd table = Eigen::MatrixXd::Constant(deviations.rows(), readings.observed().values.size(), std::nan(""));
  for (int row = 0; row < table.rows(); ++row) {
    const Eigen::VectorXd own = prior.deviated(values, deviations.row(row).transpose());
    deviations.row(row) = (units > 0).select((own - values).array() / units, 0);
    const std::vector<double> set(own.begin(), own.end());
    const std::vector<Response> responses = runs.evaluator().evaluate(runs.requests_for(set), "fit");
    if (std::ranges::equal(study.experiments, responses,
                           [](const auto& a, const auto& b) { return failure_of(a, b).empty(); })) {
      table.row(row) = readings.of(observation_of(study, set, responses).transpose());
    }
  }
  return table;
}

/// The bounds count as a normal prior of their variance about the point, so they limit what the data leave open and
/// pull nowhere. A prior with a shape does that itself.
void set_local_prior(const Misfit& misfit, const Eigen::VectorXd& residuals, const Eigen::MatrixXd& jacobian,
                     inference::LocalModel& local) {
  const Eigen::Index dimensions = jacobian.cols();
  Eigen::VectorXd of_bounds = Eigen::VectorXd::Constant(dimensions, 1 / inference::prior_std);
  of_bounds(misfit.prior().shaped()).setOnes();
  local.prior_residuals = Eigen::VectorXd::Zero(misfit.prior_rows() + dimensions);
  local.prior_residuals.head(misfit.prior_rows()) = residuals.tail(misfit.prior_rows());
  local.prior_slopes.resize(local.prior_residuals.size(), dimensions);
  local.prior_slopes.topRows(misfit.prior_rows()) = jacobian.bottomRows(misfit.prior_rows());
  local.prior_slopes.bottomRows(dimensions) = of_bounds.asDiagonal();
}

Expansion expand_at(FitRuns::Best at, const ParameterTransform& transform, FitRuns& runs) {
  constexpr int most_cases = 30;
  const study::Study& study = runs.study();
  const Misfit& misfit = runs.misfit();
  Findings findings;
  const Eigen::MatrixXd jacobian = jacobian_at(study, transform, at, runs, findings);
  const Eigen::VectorXd observation = misfit.observation_with(at.residuals);
  const Eigen::MatrixXd slopes = misfit.observation_changes(jacobian);
  inference::Measurement measurement = measurement_of(study);
  const std::vector<double> inflations = inflate_fields(study, observation, measurement);
  const inference::Readings readings = readings_along(slopes, measurement);

  const Eigen::VectorXd values = Eigen::VectorXd::Map(at.values.data(), transform.dimensions());
  inference::LocalModel local{.readings = readings.of(observation.transpose()).transpose(),
                              .slopes = readings.of(slopes.transpose()).transpose()};
  local.units = misfit.prior().deviation_units(values);
  local.effects = local.slopes * local.units.cwiseQuotient(transform.slopes_at(at.values)).asDiagonal();
  set_local_prior(misfit, at.residuals, jacobian, local);
  if (has_only_quick_models(study)) {
    local.deviated = [&](Eigen::MatrixXd& deviations) {
      return readings_of_deviated(values, deviations, readings, runs);
    };
  }
  inference::Observed observed = readings.observed();
  const inference::SpecimenScatter scatter =
      inference::learn_scatter(observed, local, derive_seed(study.seed, "scatter"));
  return {std::move(at),
          jacobian,
          inflations,
          readings,
          {observed, local, scatter, study.model_error, most_cases},
          Eigen::VectorXd::Zero(values.size()),
          findings};
}

/// The posterior's residuals from the misfit's, for a `step` from the expansion's point. The step itself is among them,
/// which keeps a parameter still that has no effect.
Eigen::VectorXd residuals_of_mode(const Expansion& expansion, const Misfit& misfit, const Eigen::VectorXd& of_misfit,
                                  const Eigen::VectorXd& step) {
  const Eigen::VectorXd of_data =
      expansion.likelihood.residuals(expansion.readings.of(misfit.observation_with(of_misfit).transpose())).transpose();
  Eigen::VectorXd all(of_data.size() + step.size() + misfit.prior_rows());
  all.head(of_data.size() + step.size()) << of_data, step;
  all.tail(misfit.prior_rows()) = of_misfit.tail(misfit.prior_rows());
  return all;
}

/// Descends on `of_misfit`, which gives the misfit's residuals at points of the transform.
search::LevenbergMarquardtSummary descend_to_mode(const Expansion& expansion, const Misfit& misfit,
                                                  const Eigen::VectorXd& start, const search::BatchResiduals& of_misfit,
                                                  int budget, const search::LevenbergMarquardtOptions& options) {
  search::Objective objective(
      [&](std::span<const Eigen::VectorXd> points) {
        std::vector<search::Residuals> all = of_misfit(points);
        for (std::size_t i = 0; i < all.size(); ++i) {
          if (search::Residuals& own = all[i]) {
            own = residuals_of_mode(expansion, misfit, *own, points[i] - start);
          }
        }
        return all;
      },
      budget);
  const search::Residuals judged = expansion.likelihood.has_mean_deviation() ? of_misfit({&start, 1})[0] : std::nullopt;
  const Eigen::VectorXd first =
      residuals_of_mode(expansion, misfit, judged.value_or(expansion.at.residuals), 0 * start);
  return search::levenberg_marquardt(objective, {start, first, first.squaredNorm()}, options);
}

/// The misfit's residuals at points of the transform, with the models evaluated where the specimens lie. That takes a
/// second simulation, for the reason that Likelihood::mean_deviations gives.
search::BatchResiduals residuals_to_judge(const Expansion& expansion, const ParameterTransform& transform,
                                          FitRuns& runs) {
  if (!expansion.likelihood.has_mean_deviation()) {
    return runs.in(transform);
  }
  const Eigen::VectorXd units =
      expansion.likelihood.local().units.cwiseQuotient(transform.slopes_at(expansion.at.values));
  return [&expansion, &misfit = runs.misfit(), units,
          of_misfit = runs.in(transform)](std::span<const Eigen::VectorXd> points) {
    std::vector<search::Residuals> all = of_misfit(points);
    std::vector<Eigen::VectorXd> moved(points.begin(), points.end());
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (const search::Residuals& own = all[i]) {
        const Eigen::VectorXd deviation =
            expansion.likelihood.mean_deviations(expansion.readings.of(misfit.observation_with(*own).transpose()))
                .transpose();
        moved[i] = (points[i] + deviation.cwiseProduct(units)).cwiseMax(0.0).cwiseMin(1.0);
      }
    }
    const Eigen::Index rows = expansion.jacobian.rows() - misfit.prior_rows();
    for (std::size_t i = 0; const search::Residuals& there : of_misfit(moved)) {
      if (search::Residuals& own = all[i]; own && there) {
        own->head(rows) = (*there - expansion.jacobian * (moved[i] - points[i])).head(rows);
      }
      ++i;
    }
    return all;
  };
}

/// If the models were linear. Zero if it is short beside the posterior's width.
Eigen::VectorXd step_to_mode(const Expansion& expansion, const Misfit& misfit, const Eigen::VectorXd& start) {
  constexpr double short_step = 0.25;
  const search::BatchResiduals linear = inference::row_residuals([&](const Eigen::MatrixXd& points) -> Eigen::MatrixXd {
    return ((points.rowwise() - start.transpose()) * expansion.jacobian.transpose()).rowwise() +
           expansion.at.residuals.transpose();
  });
  const Eigen::VectorXd step =
      descend_to_mode(expansion, misfit, start, linear, std::numeric_limits<int>::max(), {}).best - start;
  const Eigen::ArrayXd std = search::uncertainty_of(expansion.whitened_jacobian()).covariance.diagonal().cwiseSqrt();
  return (step.array().abs() > short_step * std).any() ? step : Eigen::VectorXd(0 * step);
}

}  // namespace

Eigen::MatrixXd Expansion::whitened_jacobian() const {
  const inference::LocalModel& local = likelihood.local();
  Eigen::MatrixXd all(local.slopes.rows() + local.prior_slopes.rows(), local.slopes.cols());
  all << likelihood.whitened(local.slopes), local.prior_slopes;
  return all;
}

Expansion expand_at_mode(FitRuns::Best start, int spare_sets, FitRuns& runs) {
  constexpr int most_descents = 3;
  const Misfit& misfit = runs.misfit();
  const ParameterTransform transform(runs.study().parameters);
  const int dimensions = transform.dimensions();
  Expansion expansion = expand_at(std::move(start), transform, runs);
  const int last_set = runs.count() + spare_sets;
  for (int descent = 0;; ++descent) {
    const Eigen::VectorXd point = transform.point_of(expansion.at.values);
    const Eigen::VectorXd step = step_to_mode(expansion, misfit, point);
    const int budget = (last_set - runs.count() - 2 * dimensions) / (expansion.likelihood.has_mean_deviation() ? 2 : 1);
    if (step.isZero(0) || descent == most_descents) {
      return expansion;
    }
    if (budget <= dimensions) {
      expansion.rest_of_way = step;
      return expansion;
    }
    const Eigen::VectorXd reached =
        descend_to_mode(expansion, misfit, point, residuals_to_judge(expansion, transform, runs), budget,
                        descent_for(runs.study(), misfit))
            .best;
    // The slopes have promised a gain that the models do not give, as at a kink.
    if (reached == point) {
      return expansion;
    }
    const std::vector<double> values = transform.values_at(reached);
    const Eigen::VectorXd residuals = runs.evaluate({values})[0].value();
    expansion = expand_at({values, residuals, residuals.squaredNorm()}, transform, runs);
  }
}

}  // namespace mesofit::analysis
