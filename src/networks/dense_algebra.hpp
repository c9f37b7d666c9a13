#pragma once

#include <Eigen/Core>

/// The products and factorisations in which training spends its time. They go to BLAS and LAPACK, which choose their
/// vector instructions at run time; Eigen's are fixed when it is compiled.
namespace mesofit::networks {

/// X'X.
[[nodiscard]] Eigen::MatrixXd gram_matrix(const Eigen::MatrixXd& table);

/// The product of two matrices.
[[nodiscard]] Eigen::MatrixXd product_of(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right);

/// The factorisation L L' of a symmetric matrix, of which only the lower triangle is read.
class Cholesky {
 public:
  explicit Cholesky(Eigen::MatrixXd matrix);

  /// Whether the matrix was positive definite. If not, the other functions throw RunError.
  [[nodiscard]] bool ok() const { return ok_; }

  /// L, with zeros above the diagonal.
  [[nodiscard]] Eigen::MatrixXd lower() const;
  [[nodiscard]] Eigen::MatrixXd solve(Eigen::MatrixXd right_sides) const;
  [[nodiscard]] Eigen::MatrixXd inverse() const;

 private:
  void require_ok() const;

  Eigen::MatrixXd factor_;
  bool ok_ = false;
};

}  // namespace mesofit::networks
