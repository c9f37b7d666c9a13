#include "workflows/design_plan.hpp"

#include "stochastic/latin_hypercube.hpp"

namespace mesofit::workflows {

std::vector<double> values_at_point(const study::Study& study, const Eigen::VectorXd& point) {
  std::vector<double> values(study.parameters.size());
  for (int i = 0; i < static_cast<int>(values.size()); ++i) {
    values[i] = study.parameters[i].prior.quantile(point[i]);
  }
  return values;
}

Eigen::MatrixXd design_points(const study::Study& study, store::Store& store) {
  const auto dimensions = static_cast<int>(study.parameters.size());
  const std::vector<int> sizes = store.grow_design(study.seed, dimensions, study.samples);
  Eigen::MatrixXd points = stochastic::latin_hypercube(sizes[0], dimensions, derive_seed(study.seed, "design"));
  for (std::size_t stage = 1; points.rows() < study.samples; ++stage) {
    points = stochastic::grown_hypercube(points, sizes[stage], derive_seed(study.seed, "design", stage));
  }
  return points.topRows(study.samples);
}

Seed seed_of_sample(const study::Study& study, int sample, const study::Experiment& experiment) {
  return derive_seed(derive_seed(study.seed, "sample", sample), experiment.name);
}

std::vector<Request> design_requests(const study::Study& study, const Eigen::MatrixXd& points) {
  std::vector<Request> requests;
  for (int sample = 0; sample < points.rows(); ++sample) {
    const std::vector<double> values = values_at_point(study, points.row(sample));
    for (int index = 0; const study::Experiment& experiment : study.experiments) {
      requests.push_back({index++, values, seed_of_sample(study, sample, experiment)});
    }
  }
  return requests;
}

int design_width(const study::Study& study) {
  return study.samples * static_cast<int>(study.experiments.size());
}

}  // namespace mesofit::workflows
