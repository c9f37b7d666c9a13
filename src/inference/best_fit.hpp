#pragma once

#include <Eigen/Core>

#include "core/random.hpp"
#include "inference/cut_prior.hpp"
#include "inference/prior.hpp"
#include "inference/row_residuals.hpp"

namespace mesofit::inference {

struct BestFitOptions {
  Seed seed = 0;
  /// The centre and the standard deviations of a Gaussian penalty, which settles the parameters that the curve leaves
  /// open. Empty means the prior's mean and standard deviation.
  Eigen::VectorXd anchor;
  Eigen::VectorXd slack;
  /// A further point from which to search, if any.
  Eigen::VectorXd start;
};

/// Residuals of curves, a row each: (curve - values) / noise, times the root of each point's weight over their mean.
[[nodiscard]] RowFunction weighted_residuals(const Eigen::VectorXd& values, const Eigen::VectorXd& noise,
                                             const Eigen::VectorXd& weights);

/// Finds the point of the unit cube that minimises
///
///     |residuals(point)|^2 + |the prior's residuals|^2 + |diag(slack)^-1 (point - anchor)|^2
///
/// by search::evolutionary_search. The last term decides only what the others leave open. The search stays in the box,
/// and where a correlated prior has mass.
[[nodiscard]] Eigen::VectorXd find_best_fit(const RowFunction& residuals, const Prior& prior, const CutPrior& box,
                                            const BestFitOptions& options = {});

}  // namespace mesofit::inference
