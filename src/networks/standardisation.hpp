#pragma once

#include <Eigen/Core>

#include "networks/number_stream.hpp"

namespace mesofit::networks {

/// Takes each column of a table to mean 0 and variance 1. A constant column is centred and divided by the size of its
/// value, unless that is zero.
class Standardisation {
 public:
  explicit Standardisation(const Eigen::MatrixXd& table);
  explicit Standardisation(TableReader& stored) : mean_(stored.next()), scale_(stored.next()) {}

  void store(std::vector<double>& numbers) const {
    append_table(mean_, numbers);
    append_table(scale_, numbers);
  }

  [[nodiscard]] Eigen::MatrixXd apply(const Eigen::MatrixXd& table) const;
  [[nodiscard]] Eigen::MatrixXd undo(const Eigen::MatrixXd& standardised) const;
  [[nodiscard]] Eigen::MatrixXd undo_covariance(const Eigen::MatrixXd& standardised) const;

 private:
  Eigen::RowVectorXd mean_;
  Eigen::RowVectorXd scale_;
};

/// The root mean square of each column.
[[nodiscard]] Eigen::VectorXd column_rms(const Eigen::MatrixXd& table);

/// The standard deviation of each column, with the number of rows as the divisor.
[[nodiscard]] Eigen::VectorXd column_std(const Eigen::MatrixXd& table);

}  // namespace mesofit::networks
