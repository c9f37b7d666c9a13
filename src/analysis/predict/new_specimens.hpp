#pragma once

#include <Eigen/Core>

#include <vector>

#include "analysis/predict.hpp"

namespace mesofit::analysis {

/// The values of the parameters on their way from the posterior to one specimen of a new test.
struct NewSpecimen {
  Eigen::VectorXd drawn;
  Eigen::VectorXd of_test;
  Eigen::VectorXd own;
};

/// The deviations form a Latin hypercube, so that few specimens give a steady band.
[[nodiscard]] std::vector<NewSpecimen> draw_specimens(const study::Study& study, const Knowledge& knowledge, int count,
                                                      Seed seed);

/// The size that has this share of the probability below it.
[[nodiscard]] double size_at(const std::vector<ErrorSize>& sizes, double probability);

}  // namespace mesofit::analysis
