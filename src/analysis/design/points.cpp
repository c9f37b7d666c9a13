#include "analysis/design/points.hpp"

#include <algorithm>

#include "stochastic/correlated_pairing.hpp"
#include "stochastic/latin_hypercube.hpp"
#include "stochastic/point_sequences.hpp"

namespace mesofit::analysis {
namespace {

Eigen::MatrixXd hypercube_points(const study::Study& study, Decisions& decisions) {
  const auto dimensions = static_cast<int>(study.parameters.size());
  const std::vector<int> sizes = decisions.grow_design(study.seed, dimensions, study.samples);
  if (dimensions == 0) {
    return Eigen::MatrixXd::Zero(study.samples, 0);
  }
  std::vector<stochastic::Distribution> priors;
  priors.reserve(study.parameters.size());
  for (const study::Parameter& parameter : study.parameters) {
    priors.push_back(parameter.prior);
  }

  Eigen::MatrixXd points = stochastic::paired_to_follow(
      study.copula, priors, stochastic::latin_hypercube(sizes[0], dimensions, derive_seed(study.seed, "design")));
  for (std::size_t stage = 1; points.rows() < study.samples; ++stage) {
    points = stochastic::grown_hypercube(points, sizes[stage], derive_seed(study.seed, "design", stage));
    auto added = points.bottomRows(sizes[stage] - sizes[stage - 1]);
    added = stochastic::paired_to_follow(study.copula, priors, added);
  }
  return points.topRows(study.samples);
}

Eigen::MatrixXd points_of_prior(const study::Study& study, Decisions& decisions) {
  if (study.design == study::DesignKind::latin_hypercube) {
    return hypercube_points(study, decisions);
  }
  const auto draw = study.design == study::DesignKind::sobol ? stochastic::sobol_points : stochastic::random_points;
  return study.copula.correlate(
      draw(study.samples, static_cast<int>(study.parameters.size()), derive_seed(study.seed, "design")));
}

/// Calls `take(sample, parameter, value)` for each value that [scatter] gives. Draws come in random order, and are
/// used again only when all have had their turn.
void for_given_values(const study::Study& study, int samples, const std::function<void(int, int, double)>& take) {
  const study::ScatterSettings& scatter = study.scatter;
  const auto rows = static_cast<int>(scatter.draws.empty() ? 0 : scatter.draws[0].values.size());
  const std::vector<int> order = Random(derive_seed(study.seed, "draws")).permutation(rows);
  for (int sample = 0; sample < samples; ++sample) {
    if (scatter.sweep) {
      take(sample, scatter.sweep->parameter, scatter.sweep->values[sample % scatter.groups()]);
    }
    for (const study::GivenValues& given : scatter.draws) {
      take(sample, given.parameter, given.values[order[sample / scatter.groups() % order.size()]]);
    }
  }
}

}  // namespace

std::vector<double> values_at_point(const study::Study& study, const Eigen::VectorXd& point) {
  std::vector<double> values(study.parameters.size());
  for (int i = 0; i < static_cast<int>(values.size()); ++i) {
    values[i] = study.parameters[i].prior.quantile(point[i]);
  }
  return values;
}

std::vector<std::vector<double>> values_at_points(const study::Study& study, const Eigen::MatrixXd& points) {
  std::vector<std::vector<double>> sets;
  for (const auto& point : points.rowwise()) {
    sets.push_back(values_at_point(study, point.transpose()));
  }
  return sets;
}

int design_size(const study::Study& study) {
  return study.samples * study.scatter.groups();
}

Eigen::MatrixXd design_points(const study::Study& study, Decisions& decisions) {
  const Eigen::MatrixXd of_prior = points_of_prior(study, decisions);
  Eigen::MatrixXd points = Eigen::MatrixXd::NullaryExpr(design_size(study), of_prior.cols(), [&](auto sample, auto i) {
    return of_prior(sample / study.scatter.groups(), i);
  });
  for_given_values(study, design_size(study), [&](int sample, int parameter, double value) {
    points(sample, parameter) = study.parameters[parameter].prior.cdf(value);
  });
  return points;
}

Seed seed_of_sample(const study::Study& study, int sample, const study::Experiment& experiment) {
  return derive_seed(derive_seed(study.seed, "sample", sample / study.scatter.groups()), experiment.name);
}

Seed nominal_seed(const study::Study& study, const study::Experiment& experiment) {
  return derive_seed(derive_seed(study.seed, "nominal"), experiment.name);
}

std::vector<Request> design_requests(const study::Study& study, const Eigen::MatrixXd& points) {
  // Without parameters the matrix has no storage, and a row would point past null.
  const Eigen::MatrixXd by_column = points.transpose();
  std::vector<Request> requests;
  for (int sample = 0; sample < points.rows(); ++sample) {
    const std::vector<double> values = values_at_point(study, by_column.col(sample));
    for (int index = 0; const study::Experiment& experiment : study.experiments) {
      requests.push_back({index++, values, seed_of_sample(study, sample, experiment)});
    }
  }
  // The way through the unit cube would round them.
  const std::size_t experiments = study.experiments.size();
  for_given_values(study, static_cast<int>(points.rows()), [&](int sample, int parameter, double value) {
    for (Request& request : std::span(requests).subspan(sample * experiments, experiments)) {
      request.parameters[parameter] = value;
    }
  });
  return requests;
}

int design_width(const study::Study& study) {
  return design_size(study) * static_cast<int>(study.experiments.size());
}

}  // namespace mesofit::analysis
