#include <algorithm>
#include <vector>

#include "stochastic/latin_hypercube.hpp"

namespace mesofit::stochastic {
namespace {

/// The centres of `count` of the strata that `column` leaves empty, spread evenly over them.
Eigen::VectorXd empty_strata(const Eigen::VectorXd& column, int strata, int count) {
  std::vector<bool> taken(strata);
  for (const double value : column) {
    taken[static_cast<int>(value * strata)] = true;
  }
  std::vector<double> centres;
  for (int stratum = 0; stratum < strata; ++stratum) {
    if (!taken[stratum]) {
      centres.push_back((stratum + 0.5) / strata);
    }
  }
  return Eigen::VectorXd::NullaryExpr(
      count, [&](Eigen::Index i) { return centres[(2 * i + 1) * centres.size() / (2 * count)]; });
}

}  // namespace

Eigen::MatrixXd grown_hypercube(const Eigen::MatrixXd& design, int samples, Seed seed) {
  const int added = samples - static_cast<int>(design.rows());
  const Eigen::MatrixXd pairing = latin_hypercube(added, static_cast<int>(design.cols()), seed);
  Eigen::MatrixXd grown(samples, design.cols());
  grown.topRows(design.rows()) = design;
  for (Eigen::Index column = 0; column < design.cols(); ++column) {
    const Eigen::VectorXd values = empty_strata(design.col(column), samples, added);
    for (int row = 0; row < added; ++row) {
      grown(design.rows() + row, column) = values[static_cast<int>(pairing(row, column) * added)];
    }
  }
  return grown;
}

}  // namespace mesofit::stochastic
