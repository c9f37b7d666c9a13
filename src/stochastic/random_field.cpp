#include "stochastic/random_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stochastic/field_correlation.hpp"
#include "stochastic/field_noise.hpp"
#include "stochastic/nataf.hpp"

namespace mesofit::stochastic {
namespace {

FieldGrid required_grid(const FieldSettings& settings, std::span<const double> box) {
  const auto grid = field_grid(settings.kernel, settings.length, box);
  if (!grid) {
    throw std::invalid_argument(fmt::format("a random field of the length {:g} needs a grid of more than {} nodes",
                                            settings.length, most_field_nodes));
  }
  return *grid;
}

FieldStencil::NodeCorrelations correlations_of_nodes(const EmbeddedKernel& kernel, double spacing,
                                                     const FunctionTable& of_kernel) {
  FieldStencil::NodeCorrelations correlations{};
  for (int i = 0; i < FieldStencil::width; ++i) {
    for (int j = 0; j < FieldStencil::width; ++j) {
      for (int k = 0; k < FieldStencil::width; ++k) {
        correlations[i][j][k] = of_kernel(kernel(spacing * std::sqrt(i * i + j * j + k * k)));
      }
    }
  }
  return correlations;
}

/// One score in 500 million lies beyond its ends.
FunctionTable marginal_table(const Distribution& marginal) {
  return {-6, 6, 512, [&](double score) { return marginal.quantile(normal_cdf(score)); }};
}

}  // namespace

RandomField::RandomField(const FieldSettings& settings, std::span<const double> box, Seed seed)
    : kernel_(settings.kernel, settings.length, box), grid_(required_grid(settings, box)) {
  const PointCorrelation at_point = point_correlation(settings.marginals, settings.correlation);
  if (at_point.eigenvalue < least_repairable_eigenvalue) {
    throw std::invalid_argument(
        fmt::format("a random field's matrix of correlations has the eigenvalue {:.3g}", at_point.eigenvalue));
  }
  const std::vector<FunctionTable> correlations = lag_correlations(settings.marginals, at_point);
  spectrum_.emplace(grid_, kernel_, correlations, at_point.of_scores);
  mixing_ = semidefinite_power(at_point.of_scores, 0.5);
  for (int i = 0; i < mixing_.rows(); ++i) {
    scores_.emplace_back(grid_.shape);
    node_correlations_.push_back(correlations_of_nodes(kernel_, grid_.spacing, correlations[triangle_place(i, i)]));
    value_of_score_.push_back(marginal_table(settings.marginals[i]));
  }
  redraw(seed);
}

void RandomField::redraw(Seed seed) {
  seed_ = seed;
  spectrum_->draw(seed, scores_);
  for (FourierGrid& scores : scores_) {
    scores.synthesise();
  }
}

// Interpolation loses variance. In a smooth field that is a trace, which scaling makes up for. In a rough one it is
// the detail between the nodes; scaling would raise the correlation at all distances, so noise takes its place.
std::vector<double> RandomField::at(std::span<const double> position) const {
  const FieldStencil stencil(grid_, position);
  const Eigen::VectorXd detail = kernel_.is_smooth() ? Eigen::VectorXd() : detail_at(position);
  std::vector<double> values(scores_.size());
  for (int i = 0; i < static_cast<int>(values.size()); ++i) {
    const double score = stencil.interpolate(scores_[i]);
    const double variance = stencil.variance(node_correlations_[i]);
    values[i] = value_of_score_[i](kernel_.is_smooth() ? score / std::sqrt(variance)
                                                       : score + std::sqrt(std::max(1 - variance, 0.0)) * detail[i]);
  }
  return values;
}

// The noise is constant on small tiles, so that rounding does not change it. Their number along a spacing is
// irrational, so that their borders avoid round coordinates.
Eigen::VectorXd RandomField::detail_at(std::span<const double> position) const {
  const double tile = grid_.spacing / std::sqrt(200.0);
  Seed seed = seed_;
  for (const double coordinate : position) {
    seed = derive_seed(seed, "tile", std::llround(coordinate / tile));
  }
  std::vector<std::complex<double>> noise(mixing_.cols());
  fill_with_noise(seed, noise);
  Eigen::VectorXd detail = Eigen::VectorXd::Zero(mixing_.rows());
  for (int source = 0; source < mixing_.cols(); ++source) {
    detail += noise[source].real() * mixing_.col(source);
  }
  return detail;
}

void RandomField::along_row(int property, int row, std::span<double> values) const {
  value_of_score_[property].look_up(scores_[property].values(row), values.data());
}

}  // namespace mesofit::stochastic
