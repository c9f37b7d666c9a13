#pragma once

#include <Eigen/Core>

#include <vector>

namespace mesofit::search {

/// How the errors of a curve's points hang together: a white part, and one whose correlation falls off exponentially
/// with the number of points between two. Curves are independent of each other.
struct ResidualProcess {
  /// How many of the residuals belong to each curve in turn.
  std::vector<int> curve_sizes;
  /// For each residual, the standard deviation of each part.
  Eigen::VectorXd white;
  Eigen::VectorXd correlated;
  /// In points; 0 if the residuals show no correlation.
  double length = 0;

  /// The errors' covariance times these columns.
  [[nodiscard]] Eigen::MatrixXd covariance_times(const Eigen::MatrixXd& columns) const;
};

/// The process that makes the residuals of a fit likeliest. The likelihood is the restricted one (Patterson and
/// Thompson 1971), since the fit has taken out of the errors what lies along the Jacobian's columns, which are smooth.
///
/// Residuals are in units of the noise that the user has stated. Where they are smaller, white noise makes up the rest.
[[nodiscard]] ResidualProcess estimate_process(const Eigen::VectorXd& residuals, const Eigen::MatrixXd& jacobian,
                                               const std::vector<int>& curve_sizes);

}  // namespace mesofit::search
