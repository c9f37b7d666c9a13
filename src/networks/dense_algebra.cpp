#include "networks/dense_algebra.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "core/error.hpp"

// The Fortran interface, which every implementation has. The last arguments are the lengths of the strings.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dsyrk_(const char* triangle, const char* transpose, const int* size, const int* rows, const double* alpha,
            const double* table, const int* table_stride, const double* beta, double* result, const int* result_stride,
            std::size_t, std::size_t);
void dgemm_(const char* transpose_left, const char* transpose_right, const int* rows, const int* columns,
            const int* inner, const double* alpha, const double* left, const int* left_stride, const double* right,
            const int* right_stride, const double* beta, double* result, const int* result_stride, std::size_t,
            std::size_t);
void dpotrf_(const char* triangle, const int* size, double* matrix, const int* stride, int* status, std::size_t);
void dpotri_(const char* triangle, const int* size, double* factor, const int* stride, int* status, std::size_t);
void dpotrs_(const char* triangle, const int* size, const int* columns, const double* factor, const int* stride,
             double* right_sides, const int* right_stride, int* status, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace mesofit::networks {
namespace {

int column_stride(const Eigen::MatrixXd& matrix) {
  return std::max(1, static_cast<int>(matrix.rows()));
}

void mirror_lower_triangle(Eigen::MatrixXd& matrix) {
  for (int column = 1; column < matrix.cols(); ++column) {
    matrix.col(column).head(column) = matrix.row(column).head(column).transpose();
  }
}

}  // namespace

Eigen::MatrixXd gram_matrix(const Eigen::MatrixXd& table) {
  const int size = static_cast<int>(table.cols());
  const int rows = static_cast<int>(table.rows());
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(size, size);
  const int table_stride = column_stride(table);
  const int gram_stride = column_stride(gram);
  const double one = 1;
  dsyrk_("L", "T", &size, &rows, &one, table.data(), &table_stride, &one, gram.data(), &gram_stride, 1, 1);
  mirror_lower_triangle(gram);
  return gram;
}

Eigen::MatrixXd product_of(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right) {
  Eigen::MatrixXd product(left.rows(), right.cols());
  const int rows = static_cast<int>(left.rows());
  const int columns = static_cast<int>(right.cols());
  const int inner = static_cast<int>(left.cols());
  const int left_stride = column_stride(left);
  const int right_stride = column_stride(right);
  const double one = 1;
  const double zero = 0;
  dgemm_("N", "N", &rows, &columns, &inner, &one, left.data(), &left_stride, right.data(), &right_stride, &zero,
         product.data(), &left_stride, 1, 1);
  return product;
}

Cholesky::Cholesky(Eigen::MatrixXd matrix) : factor_(std::move(matrix)) {
  const int size = static_cast<int>(factor_.rows());
  const int stride = column_stride(factor_);
  int status = 0;
  dpotrf_("L", &size, factor_.data(), &stride, &status, 1);
  ok_ = status == 0 && factor_.diagonal().allFinite();
}

Eigen::MatrixXd Cholesky::lower() const {
  require_ok();
  return factor_.triangularView<Eigen::Lower>();
}

Eigen::MatrixXd Cholesky::solve(Eigen::MatrixXd right_sides) const {
  require_ok();
  const int size = static_cast<int>(factor_.rows());
  const int columns = static_cast<int>(right_sides.cols());
  const int stride = column_stride(factor_);
  int status = 0;
  dpotrs_("L", &size, &columns, factor_.data(), &stride, right_sides.data(), &stride, &status, 1);
  return right_sides;
}

Eigen::MatrixXd Cholesky::inverse() const {
  require_ok();
  Eigen::MatrixXd result = factor_;
  const int size = static_cast<int>(result.rows());
  const int stride = column_stride(result);
  int status = 0;
  dpotri_("L", &size, result.data(), &stride, &status, 1);
  mirror_lower_triangle(result);
  return result;
}

void Cholesky::require_ok() const {
  if (!ok_) {
    throw RunError("a covariance of the networks is not positive definite; look for extreme values in samples.csv");
  }
}

}  // namespace mesofit::networks
