#pragma once

#include <Eigen/Core>

#include <vector>

#include "networks/number_stream.hpp"

namespace mesofit::networks {

struct PrincipalComponentsOptions {
  int max_components = 12;
  /// Components with less variance, in the scaled columns, are dropped. The first is always kept.
  double least_variance = 0;
};

/// Principal component analysis of the rows of a table, after each column has been centred and divided by its own
/// scale.
///
/// The components are found by randomised subspace iteration (Halko, Martinsson and Tropp 2011), at a cost that is
/// linear in the rows and in the columns.
class PrincipalComponents {
 public:
  /// `scales` must be positive. With a column's noise as its scale, components are ranked by signal over noise.
  PrincipalComponents(const Eigen::MatrixXd& table, const Eigen::VectorXd& scales,
                      const PrincipalComponentsOptions& options = {});
  explicit PrincipalComponents(TableReader& stored)
      : mean_(stored.next()), compression_(stored.next()), expansion_(stored.next()), variances_(stored.next()) {}

  void store(std::vector<double>& numbers) const;

  /// A change of a row times the first is the change of its scores. A change of scores times the transpose of the
  /// second is that of the row.
  [[nodiscard]] const Eigen::MatrixXd& compression() const { return compression_; }
  [[nodiscard]] const Eigen::MatrixXd& expansion() const { return expansion_; }

  [[nodiscard]] int size() const { return static_cast<int>(variances_.size()); }
  /// The variance of each component's score, in descending order.
  [[nodiscard]] const Eigen::VectorXd& variances() const { return variances_; }

  /// A row of scores for each row of `table`, and back.
  [[nodiscard]] Eigen::MatrixXd compress(const Eigen::MatrixXd& table) const;
  [[nodiscard]] Eigen::MatrixXd expand(const Eigen::MatrixXd& scores) const;
  /// Only these columns of the table.
  [[nodiscard]] Eigen::MatrixXd expand(const Eigen::MatrixXd& scores, const std::vector<int>& columns) const;
  /// How the scores change if a row changes by a row of `changes`.
  [[nodiscard]] Eigen::MatrixXd compress_changes(const Eigen::MatrixXd& changes) const;

  /// The covariance of the scores of independent noise with these standard deviations in the columns.
  [[nodiscard]] Eigen::MatrixXd compress_noise(const Eigen::VectorXd& noise) const;

 private:
  Eigen::RowVectorXd mean_;
  /// The orthonormal directions, a column each, divided by the scales and multiplied by them.
  Eigen::MatrixXd compression_;
  Eigen::MatrixXd expansion_;
  Eigen::VectorXd variances_;
};

}  // namespace mesofit::networks
