#pragma once

#include <Eigen/Core>

#include <cmath>
#include <functional>
#include <memory>

#include "core/random.hpp"
#include "inference/identification.hpp"
#include "stochastic/latin_hypercube.hpp"
#include "support/random_tables.hpp"

/// Test problems of identification, and how a trained model fares on fresh curves of them.
namespace mesofit::inference::testing {

inline Eigen::MatrixXd covariance_of(const Eigen::MatrixXd& table) {
  const Eigen::MatrixXd centred = table.rowwise() - table.colwise().mean();
  return centred.transpose() * centred / static_cast<double>(table.rows());
}

inline Eigen::VectorXd draw_from_prior(int dimensions, Random& random) {
  Eigen::VectorXd point(dimensions);
  for (double& coordinate : point) {
    coordinate = random.uniform();
  }
  return point;
}

/// The problems' data have no error but the noise.
inline IdentificationOptions as_exact(Seed seed = 0) {
  return {.seed = seed, .model_error = 0};
}

/// Of one curve whose points are evenly spaced along it.
inline Measurement measured_curve(const Eigen::VectorXd& values, const Eigen::VectorXd& noise, int specimens = 1) {
  MeasuredSeries series{.test = 0, .peak = values.cwiseAbs().maxCoeff(), .specimens = specimens};
  for (int point = 0; point < values.size(); ++point) {
    series.points.push_back(point);
    series.along.push_back(point / static_cast<double>(values.size()));
  }
  return {.values = values, .noise = noise, .series = {series}};
}

struct Problem {
  int dimensions;
  /// One specimen's curve for a point of the unit cube.
  std::function<Eigen::VectorXd(const Eigen::VectorXd& point, Random& random)> simulate;
  Eigen::VectorXd noise;
  /// Of how many independent specimens a measurement is the mean, and whether the networks are told that they scatter.
  int specimens = 1;
  bool is_random = true;
  stochastic::Copula prior;

  [[nodiscard]] Eigen::MatrixXd curves_at(const Eigen::MatrixXd& points, Seed seed) const {
    Eigen::MatrixXd curves(points.rows(), noise.size());
    Random random(derive_seed(seed, "specimens"));
    for (int row = 0; row < points.rows(); ++row) {
      curves.row(row) = simulate(points.row(row).transpose(), random).transpose();
    }
    return curves;
  }

  [[nodiscard]] Simulations sample(int count, Seed seed) const {
    const Eigen::MatrixXd points = prior.correlate(stochastic::latin_hypercube(count, dimensions, seed));
    return {.parameters = points,
            .curves = curves_at(points, seed),
            .curve_specimens = {specimens},
            .curve_is_random = {is_random},
            .prior = prior};
  }

  void add_samples(const Eigen::MatrixXd& points, Seed seed, Simulations& simulations) const {
    const Eigen::Index rows = simulations.curves.rows() + points.rows();
    simulations.parameters.conservativeResize(rows, Eigen::NoChange);
    simulations.curves.conservativeResize(rows, Eigen::NoChange);
    simulations.parameters.bottomRows(points.rows()) = points;
    simulations.curves.bottomRows(points.rows()) = curves_at(points, seed);
  }

  [[nodiscard]] std::shared_ptr<const TrainedModels> trained(int count, Seed seed) const {
    return train(sample(count, seed), noise, as_exact(seed));
  }

  [[nodiscard]] Measurement measured(const Eigen::VectorXd& values) const {
    return measured_curve(values, noise, specimens);
  }

  [[nodiscard]] Eigen::VectorXd draw_truth(Random& random) const {
    return prior.correlate(draw_from_prior(dimensions, random).transpose()).transpose();
  }

  [[nodiscard]] Eigen::VectorXd measure(const Eigen::VectorXd& point, Random& random) const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(noise.size());
    for (int specimen = 0; specimen < specimens; ++specimen) {
      sum += simulate(point, random);
      for (int index = 0; index < sum.size(); ++index) {
        sum[index] += noise[index] * random.normal();
      }
    }
    return sum / specimens;
  }
};

/// Unger's 7.2 with E in [50, 150] and ft and G in [2, 4], at ten strains.
inline Eigen::VectorXd bar_curve(const Eigen::VectorXd& point) {
  const double modulus = 50 + 100 * point[0];
  const double strength = 2 + 2 * point[1];
  const double energy = 2 + 2 * point[2];
  const double peak_strain = strength / modulus;
  Eigen::VectorXd curve(10);
  int next = 0;
  for (const double strain : {0.001, 0.023, 0.045, 0.067, 0.089, 0.112, 0.134, 0.156, 0.178, 0.2}) {
    const double softened = strength * std::exp((peak_strain - strain) / (energy / strength - peak_strain / 2));
    curve[next++] = strain < peak_strain ? modulus * strain : softened;
  }
  return curve;
}

inline Problem softening_bar() {
  return {.dimensions = 3,
          .simulate = [](const Eigen::VectorXd& point, Random&) { return bar_curve(point); },
          .noise = Eigen::VectorXd::Constant(10, 0.03),
          .is_random = false};
}

/// Each of E, ft and G is in proportion to its coordinate plus its offset.
inline const Eigen::Array3d bar_offsets(0.5, 1, 1);
inline const Eigen::Array3d bar_spreads(0.03, 0.05, 0.1);

/// The coordinates of one specimen, whose E, ft and G differ from the parameters by lognormal factors with these
/// scores.
inline Eigen::VectorXd specimen_of_bar(const Eigen::VectorXd& point, const Eigen::Array3d& scores, double spread = 1) {
  return (point.array() + bar_offsets) * (spread * bar_spreads * scores).exp() - bar_offsets;
}

/// Its specimens scatter by 3 %, 5 % and 10 %, times `spread`.
inline Problem scattering_bar(double spread = 1) {
  const auto simulate = [spread](const Eigen::VectorXd& point, Random& random) {
    return bar_curve(specimen_of_bar(point, normal_table(3, 1, random), spread));
  };
  return {.dimensions = 3, .simulate = simulate, .noise = softening_bar().noise};
}

/// Of two parameters, and no others of the `dimensions`.
inline stochastic::Copula correlated_pair(int dimensions, int first, int second, double correlation) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(dimensions, dimensions);
  matrix(first, second) = correlation;
  matrix(second, first) = correlation;
  return stochastic::Copula(matrix);
}

/// The parameters of the mock of a mesoscale beam.
enum MockParameter { stiffness, matrix_strength, interface_strength, toughness, tail, idle };

/// A force in N at `points` openings. The two strengths act through their sum alone. `specimen` holds four standard
/// scores, which change the stiffness by 2 %, the strength by 5 %, the softening by 12 % and the tail by 15 % each.
inline Eigen::VectorXd mock_curve(const Eigen::VectorXd& point, const Eigen::Vector4d& specimen, int points = 30) {
  const double slope = 30000 * (1 + point[stiffness]) * std::exp(0.02 * specimen[0]);
  const double strength =
      (700 + 400 * point[matrix_strength] + 400 * point[interface_strength]) * std::exp(0.05 * specimen[1]);
  const double length = 0.05 * (1 + 1.5 * point[toughness]) * std::exp(0.12 * specimen[2]);
  const double bridging = (0.15 + 0.15 * point[tail]) * std::exp(0.15 * specimen[3]);
  Eigen::VectorXd curve(points);
  for (int index = 0; index < points; ++index) {
    const double opening = 0.3 * std::pow((index + 1.0) / points, 2);
    const double softening = (1 - bridging) * std::exp(-std::pow(opening / length, 2)) + bridging * std::exp(-opening);
    curve[index] = strength * std::tanh(slope * opening / strength) * softening;
  }
  return curve;
}

/// Its scatter is correlated along the curve, grows with the force, and is twice as large in every tenth specimen.
inline Problem mesoscale_mock(int points = 30) {
  const auto simulate = [points](const Eigen::VectorXd& point, Random& random) {
    const double spread = random.uniform() < 0.1 ? 2 : 1;
    Eigen::Vector4d specimen;
    for (double& score : specimen) {
      score = spread * random.normal();
    }
    return mock_curve(point, specimen, points);
  };
  return {.dimensions = 6, .simulate = simulate, .noise = Eigen::VectorXd::Constant(points, 20)};
}

/// For each parameter, 1 if the central 90 % of the draws hold the truth, or else 0.
inline Eigen::VectorXd holds_truth(const Posterior& posterior, const Eigen::VectorXd& truth) {
  const Eigen::Index draws = posterior.draws.rows();
  return Eigen::VectorXd::NullaryExpr(truth.size(), [&](Eigen::Index parameter) {
    const auto below = (posterior.draws.col(parameter).array() < truth[parameter]).count();
    return below >= draws / 20 && below <= draws - draws / 20 ? 1.0 : 0.0;
  });
}

struct Score {
  /// For each parameter, in the unit cube.
  Eigen::VectorXd coverage;
  Eigen::VectorXd rms_error;
  /// The share of curves that were called outside the model.
  double false_alarms = 0;
  /// The mean of the posterior's standard deviation.
  Eigen::VectorXd width;
};

/// On `count` noisy curves with parameters drawn from the prior.
inline Score score_on_fresh_curves(const Problem& problem, const TrainedModels& models, int count, Seed seed) {
  Random random(seed);
  Score score = {.coverage = Eigen::VectorXd::Zero(problem.dimensions),
                 .rms_error = Eigen::VectorXd::Zero(problem.dimensions),
                 .width = Eigen::VectorXd::Zero(problem.dimensions)};
  for (int trial = 0; trial < count; ++trial) {
    const Eigen::VectorXd truth = problem.draw_truth(random);
    const Eigen::VectorXd curve = problem.measure(truth, random);
    const Posterior posterior = identify_quickly(models, problem.measured(curve), as_exact(trial)).posterior;
    score.coverage += holds_truth(posterior, truth);
    score.width += prior_std * posterior.relative_width / count;
    score.rms_error += (posterior.mean - truth).cwiseAbs2();
    score.false_alarms += models.plausibility_test.value().judge(models.forward, curve).outside_model ? 1 : 0;
  }
  score.coverage /= count;
  score.rms_error = (score.rms_error / count).cwiseSqrt();
  score.false_alarms /= count;
  return score;
}

}  // namespace mesofit::inference::testing
