#include "networks/principal_components.hpp"

#include <algorithm>

#include "algebra/qr.hpp"
#include "algebra/spectrum.hpp"
#include "core/random.hpp"
#include "networks/dense_algebra.hpp"

namespace mesofit::networks {
namespace {

/// An orthonormal basis of `size` directions that holds the leading ones of the rows of `table`.
Eigen::MatrixXd leading_subspace(const Eigen::MatrixXd& table, int size) {
  constexpr int power_iterations = 4;

  Eigen::MatrixXd basis = Eigen::MatrixXd::Identity(table.cols(), size);
  if (size == table.cols()) {
    return basis;
  }
  Random random(derive_seed(0, "principal components"));
  for (double& entry : basis.reshaped()) {
    entry = random.normal();
  }
  for (int iteration = 0; iteration < power_iterations; ++iteration) {
    const Eigen::MatrixXd scores = table * basis;
    basis = algebra::Qr(table.transpose() * scores).q();
  }
  return basis;
}

}  // namespace

PrincipalComponents::PrincipalComponents(const Eigen::MatrixXd& table, const Eigen::VectorXd& scales,
                                         const PrincipalComponentsOptions& options)
    : mean_(table.colwise().mean()) {
  // Spare directions make the wanted ones converge quickly.
  constexpr int spare_directions = 12;
  // Relative to the largest variance, this one is rounding.
  constexpr double rounding = 1e-14;

  const Eigen::MatrixXd scaled = (table.rowwise() - mean_) * scales.cwiseInverse().asDiagonal();
  const int searched = std::min(options.max_components + spare_directions, static_cast<int>(table.cols()));
  const Eigen::MatrixXd basis = leading_subspace(scaled, searched);

  const Eigen::MatrixXd covariance = gram_matrix(scaled * basis) / static_cast<double>(table.rows());
  const algebra::Spectrum eigen = algebra::spectrum_of(covariance);
  const Eigen::VectorXd variances = eigen.values.reverse();
  const double threshold = std::max(options.least_variance, rounding * variances[0]);
  const int large_enough = static_cast<int>((variances.array() > threshold).count());
  const int kept = std::max(1, std::min(large_enough, options.max_components));

  const Eigen::MatrixXd rotation = eigen.vectors.rightCols(kept).rowwise().reverse();
  const Eigen::MatrixXd directions = basis * rotation;
  variances_ = variances.head(kept);
  compression_ = scales.cwiseInverse().asDiagonal() * directions;
  expansion_ = scales.asDiagonal() * directions;
}

void PrincipalComponents::store(std::vector<double>& numbers) const {
  append_table(mean_, numbers);
  append_table(compression_, numbers);
  append_table(expansion_, numbers);
  append_table(variances_, numbers);
}

Eigen::MatrixXd PrincipalComponents::compress(const Eigen::MatrixXd& table) const {
  return compress_changes(table.rowwise() - mean_);
}

Eigen::MatrixXd PrincipalComponents::expand(const Eigen::MatrixXd& scores) const {
  Eigen::MatrixXd table = scores * expansion_.transpose();
  table.rowwise() += mean_;
  return table;
}

Eigen::MatrixXd PrincipalComponents::expand(const Eigen::MatrixXd& scores, const std::vector<int>& columns) const {
  const Eigen::MatrixXd expansion = expansion_(columns, Eigen::indexing::all);
  const Eigen::RowVectorXd mean = mean_(columns);
  Eigen::MatrixXd table = scores * expansion.transpose();
  table.rowwise() += mean;
  return table;
}

Eigen::MatrixXd PrincipalComponents::compress_changes(const Eigen::MatrixXd& changes) const {
  return changes * compression_;
}

Eigen::MatrixXd PrincipalComponents::compress_noise(const Eigen::VectorXd& noise) const {
  return gram_matrix(noise.asDiagonal() * compression_);
}

}  // namespace mesofit::networks
