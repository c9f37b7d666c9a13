#pragma once

#include <Eigen/Core>

namespace mesofit::search {

/// As `trusted_target`, but only in the plane of the steepest descent and the Gauss-Newton step (Gajewski and Garbowski
/// 2014, 23 to 25).
///
/// That step is first kept within the unit box, or a coordinate without effect would be all of its direction.
[[nodiscard]] Eigen::VectorXd subspace_target(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& residuals,
                                              const Eigen::VectorXd& point, double radius);

}  // namespace mesofit::search
