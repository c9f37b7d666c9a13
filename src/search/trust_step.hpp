#pragma once

#include <Eigen/Core>

namespace mesofit::search {

/// Where the linear model |residuals + jacobian step| is least, within the unit box and about `radius` of `point`.
[[nodiscard]] Eigen::VectorXd trusted_target(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& residuals,
                                             const Eigen::VectorXd& point, double radius);

}  // namespace mesofit::search
