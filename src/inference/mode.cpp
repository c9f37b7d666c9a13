#include "inference/mode.hpp"

#include <cmath>

#include "core/error.hpp"
#include "search/evolutionary_search.hpp"

namespace mesofit::inference {
namespace {

/// A search works in the unit box, which spans the scores from minus this to this.
constexpr double farthest_score = 5;

Eigen::VectorXd box_point_of(const Eigen::VectorXd& scores) {
  return (0.5 + scores.array() / (2 * farthest_score)).max(0.0).min(1.0);
}

Eigen::MatrixXd scores_in_box(const Eigen::MatrixXd& points) {
  return (2 * points.array() - 1) * farthest_score;
}

search::LevenbergMarquardtOptions descent_of_mode() {
  return {.max_iterations = 20, .difference_step = 1e-8, .first_radius = 0.1, .cost_tolerance = 1e-3};
}

/// `of_points` gives the residuals of the data for points of the unit cube, and the prior's follow them.
search::BatchResiduals with_prior_of_scores(const Predictor& predictor, const RowFunction& of_points) {
  return row_residuals([&predictor, of_points](const Eigen::MatrixXd& points) {
    const Eigen::MatrixXd scores = scores_in_box(points);
    const Eigen::MatrixXd of_data = of_points(predictor.points_at(scores));
    Eigen::MatrixXd rows(points.rows(), of_data.cols() + points.cols());
    rows << of_data, scores * predictor.prior_whitening();
    return rows;
  });
}

Eigen::VectorXd first_mode(const Predictor& predictor, const Observed& observed, const ModeOptions& options) {
  constexpr double usual_error = 0.02;
  const SimulationCovariances errors = predictor.errors_near(observed.values);
  Eigen::VectorXd factors(observed.values.size());
  for (int i = 0; const Reading& reading : observed.readings) {
    const double own = reading.noise * reading.noise + (errors.scatter.size() > 0 ? errors.scatter(i, i) : 0);
    factors[i] = 1 / std::sqrt(own / reading.specimens + (errors.network.size() > 0 ? errors.network(i, i) : 0) +
                               std::pow(options.model_error.value_or(usual_error) * reading.peak, 2));
    ++i;
  }
  const search::BatchResiduals residuals = with_prior_of_scores(predictor, [&](const Eigen::MatrixXd& points) {
    return Eigen::MatrixXd((predictor.at(points).rowwise() - observed.values.transpose()) * factors.asDiagonal());
  });

  const Eigen::MatrixXd scores = predictor.scores_of(options.starts);
  search::EvolutionarySearchOptions search{.seed = options.seed,
                                           .population = 20,
                                           .patience = options.patience,
                                           .least_progress = 1e-2,
                                           .descent = descent_of_mode(),
                                           .basin_radius = 0.01};
  for (const auto& start : scores.rowwise()) {
    search.starts.push_back(box_point_of(start.transpose()));
  }
  if (options.patience == 0) {
    return scores_in_box(search::levenberg_marquardt(residuals, search.starts[0], search.descent).best);
  }
  return scores_in_box(search::evolutionary_search(residuals, static_cast<int>(scores.cols()), search).best);
}

Likelihood likelihood_at(const Eigen::VectorXd& scores, const Predictor& predictor, Observed observed,
                         const ModeOptions& options) {
  LocalModel local = predictor.linearised_at(scores);
  if (!local.readings.allFinite()) {
    throw RunError("the parameters cannot be identified: the model fails wherever it comes near the data");
  }
  const SpecimenScatter scatter = options.scatter ? *options.scatter : learn_scatter(observed, local, options.seed);
  return {std::move(observed), std::move(local), scatter, options.model_error, options.most_cases};
}

}  // namespace

Eigen::MatrixXd readings_to_judge(const Predictor& predictor, const Likelihood& likelihood,
                                  const Eigen::MatrixXd& points, const Eigen::RowVectorXd& shift) {
  const auto shifted = [&](const Eigen::MatrixXd& readings) -> Eigen::MatrixXd {
    return shift.size() == 0 ? readings : readings.rowwise() + shift;
  };
  Eigen::MatrixXd readings = shifted(predictor.at(points));
  if (!likelihood.has_mean_deviation()) {
    return readings;
  }
  const LocalModel& local = likelihood.local();
  Eigen::MatrixXd deviations = likelihood.mean_deviations(readings);
  deviations = deviations.array().isFinite().select(deviations, 0);
  Eigen::MatrixXd own = shifted(predictor.at_deviated(points, local.units, deviations));
  own -= deviations * local.effects.transpose();
  return own.array().isFinite().select(own, readings);
}

Mode find_mode(const Predictor& predictor, const Observed& observed, const ModeOptions& options) {
  constexpr int most_renewals = 3;
  // In standard deviations of the posterior.
  constexpr double small_move = 1;

  Eigen::VectorXd scores = first_mode(predictor, observed, options);
  for (int renewal = 0;; ++renewal) {
    Likelihood likelihood = likelihood_at(scores, predictor, observed, options);
    Eigen::ArrayXd step = Eigen::ArrayXd::Zero(scores.size());
    Eigen::ArrayXd std = step;
    for (const auto& [weight, mean, factor] : likelihood.normals()) {
      step += weight * mean.array();
      std += weight * factor.rowwise().norm().array();
    }
    if (renewal == most_renewals || (step.abs() < small_move * std).all()) {
      return {scores, std::move(likelihood)};
    }
    const auto of_points = [&](const Eigen::MatrixXd& points) {
      return likelihood.residuals(readings_to_judge(predictor, likelihood, points));
    };
    scores = scores_in_box(
        search::levenberg_marquardt(with_prior_of_scores(predictor, of_points), box_point_of(scores), descent_of_mode())
            .best);
  }
}

}  // namespace mesofit::inference
