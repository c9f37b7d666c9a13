#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/evaluator.hpp"
#include "study/study.hpp"

/// Which simulations make up a study's design. In a sweep, each sample is there for every value in turn, with the
/// same seed and the same other parameters.
namespace mesofit::analysis {

/// The parameters' values at a point of the unit cube.
[[nodiscard]] std::vector<double> values_at_point(const study::Study& study, const Eigen::VectorXd& point);

/// The same for each row of `points`.
[[nodiscard]] std::vector<std::vector<double>> values_at_points(const study::Study& study,
                                                                const Eigen::MatrixXd& points);

/// The number of its rows.
[[nodiscard]] int design_size(const study::Study& study);

/// A row a sample, in the unit cube. A Latin hypercube is the one that was first asked for, grown as far as the
/// study now asks; a smaller study gets its first rows.
[[nodiscard]] Eigen::MatrixXd design_points(const study::Study& study, Decisions& decisions);

[[nodiscard]] Seed seed_of_sample(const study::Study& study, int sample, const study::Experiment& experiment);

/// That of `simulate` and `fit`.
[[nodiscard]] Seed nominal_seed(const study::Study& study, const study::Experiment& experiment);

/// Sample after sample, so that an interrupted design has whole ones. Each specimen has aggregates of its own.
[[nodiscard]] std::vector<Request> design_requests(const study::Study& study, const Eigen::MatrixXd& points);

[[nodiscard]] int design_width(const study::Study& study);

}  // namespace mesofit::analysis
