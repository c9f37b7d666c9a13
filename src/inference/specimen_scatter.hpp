#pragma once

#include <Eigen/Core>

#include "core/random.hpp"
#include "inference/local_model.hpp"
#include "inference/readings.hpp"

namespace mesofit::inference {

/// How the specimens of a batch differ from its mean, beyond the noise and the model's own randomness. Specimen j has
/// its own deviation d_j of the parameters, and its own smooth error g_j:
///
///     y_j = model(parameters + d_j) + g_j + what all specimens share + noise.
struct SpecimenScatter {
  /// For each parameter, the root of the posterior mean of the variance of d, in Prior::deviation_units. Empty if no
  /// test has replicates.
  Eigen::VectorXd of_parameters;
  /// The 90 % interval of that standard deviation, a row for each parameter.
  Eigen::MatrixXd intervals;
  /// The same for g, over the curve's peak.
  double along_curve = 0;

  /// The covariance of one specimen's readings, the model's own randomness included and the noise left out.
  [[nodiscard]] Eigen::MatrixXd covariance(const Observed& observed, const LocalModel& local) const;
};

/// Learns the scatter from the differences between replicates, which tell nothing of their mean. So the mean's
/// likelihood, with this scatter over their number, is all that is left of a comparison one by one.
///
/// That holds for a model that is linear over the scatter. Where `local` can tell, each specimen is therefore fitted on
/// its own, and what is not linear in its curve is taken out of `observed`. The mean of curves with peaks in different
/// places would else have a lower peak than any of them.
[[nodiscard]] SpecimenScatter learn_scatter(Observed& observed, const LocalModel& local, Seed seed);

}  // namespace mesofit::inference
