#include "stochastic/unit_marginal.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace mesofit::stochastic {
namespace {

/// The cells reach this many standard deviations from the mean; an exponential tail has 1e-3 left there.
constexpr double marginal_reach = 6;
constexpr double least_marginal_std = 1e-9;

/// Probabilities proportional to exp(a z + b z^2).
Eigen::ArrayXd cell_masses(const Eigen::ArrayXd& z, double a, double b) {
  const Eigen::ArrayXd exponent = z * (a + b * z);
  const Eigen::ArrayXd masses = (exponent - exponent.maxCoeff()).exp();
  return masses / masses.sum();
}

/// The masses with b <= 0 that give z the mean 0 and, if they can, the variance 1. Newton's method on (a, b): the
/// derivatives of the moments of (z, z^2) are their covariances.
Eigen::ArrayXd match_moments(const Eigen::ArrayXd& z) {
  constexpr int max_iterations = 50;
  constexpr double tolerance = 1e-6;

  double a = 0;
  double b = -0.25;
  Eigen::ArrayXd masses = cell_masses(z, a, b);
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const double first = (masses * z).sum();
    const double second = (masses * z.square()).sum();
    const double c11 = second - first * first;
    const double c12 = (masses * z.cube()).sum() - first * second;
    const double c22 = (masses * z.square().square()).sum() - second * second;

    const double free_change = (c11 * (1 - second) + c12 * first) / (c11 * c22 - c12 * c12);
    const double change_b = std::min(free_change, -b);
    const double change_a = (-first - c12 * change_b) / c11;
    const double size = std::abs(change_a) + std::abs(change_b);
    if (size < tolerance) {
      break;
    }
    const double shortening = std::min(1.0, 0.5 / size);
    a += shortening * change_a;
    b += shortening * change_b;
    masses = cell_masses(z, a, b);
  }
  return masses;
}

}  // namespace

UnitMarginal::UnitMarginal() {
  for (int edge = 0; edge <= cells; ++edge) {
    cumulative_[edge] = static_cast<double>(edge) / cells;
  }
}

UnitMarginal::UnitMarginal(double mean, double std) {
  const double width = std::clamp(std, least_marginal_std, 0.5);
  const double centre = std::clamp(mean, width, 1 - width);
  from_ = std::max(0.0, centre - marginal_reach * width);
  to_ = std::min(1.0, centre + marginal_reach * width);

  const double half_cell = (to_ - from_) / (2 * cells);
  const Eigen::ArrayXd midpoints = Eigen::ArrayXd::LinSpaced(cells, from_ + half_cell, to_ - half_cell);
  const Eigen::ArrayXd masses = match_moments((midpoints - centre) / width);
  for (int cell = 0; cell < cells; ++cell) {
    cumulative_[cell + 1] = cumulative_[cell] + masses[cell];
  }
}

double UnitMarginal::mean() const {
  double in_cells = 0;
  for (int cell = 0; cell < cells; ++cell) {
    in_cells += (cell + 0.5) * (cumulative_[cell + 1] - cumulative_[cell]);
  }
  return from_ + (to_ - from_) * in_cells / cells;
}

double UnitMarginal::cdf(double value) const {
  const double in_cells = std::clamp((value - from_) / (to_ - from_), 0.0, 1.0) * cells;
  const int cell = std::min(static_cast<int>(in_cells), cells - 1);
  return std::lerp(cumulative_[cell], cumulative_[cell + 1], in_cells - cell);
}

double UnitMarginal::quantile(double probability) const {
  const auto above = std::upper_bound(cumulative_.begin() + 1, cumulative_.end() - 1, probability);
  const int cell = static_cast<int>(above - cumulative_.begin()) - 1;
  const double mass = cumulative_[cell + 1] - cumulative_[cell];
  const double within = mass > 0 ? (probability - cumulative_[cell]) / mass : 0;
  return std::clamp(from_ + (to_ - from_) * (cell + within) / cells, from_, to_);
}

}  // namespace mesofit::stochastic
