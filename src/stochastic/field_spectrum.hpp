#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "stochastic/fft.hpp"
#include "stochastic/field_grid.hpp"
#include "stochastic/field_table.hpp"

namespace mesofit::stochastic {

/// The cross-spectral matrix of a field's normal scores at each frequency of its grid, as a Cholesky factor
/// (Unger 2009, 5.43). It is the discrete transform of the correlations, so it is exact at the nodes.
///
/// Not all correlations of values can be had from normal scores. Negative spectral densities are then set to zero and
/// coherences held at one, and the result is rescaled so that variances and correlations at one point stay exact.
class FieldSpectrum {
 public:
  /// `correlations` are those of `lag_correlations`, and `at_point` is their matrix at the distance zero.
  FieldSpectrum(const FieldGrid& grid, const EmbeddedKernel& kernel, std::span<const FunctionTable> correlations,
                const Eigen::MatrixXd& at_point);

  /// Fills a grid for each property with random amplitudes. The noise of a wave depends on its number and not on the
  /// grid's shape, so that one seed gives similar fields for similar lengths.
  void draw(Seed seed, std::span<FourierGrid> scores) const;

 private:
  void factorise(std::size_t begin);
  [[nodiscard]] Eigen::MatrixXd covariance_of_row(std::size_t begin) const;

  std::vector<int> shape_;
  int properties_;
  /// The frequencies in a row.
  int frequencies_;
  /// By `triangle_place`, each laid out as by `even_transform`.
  std::vector<FftMemory> factor_;
  Eigen::MatrixXd rescaling_;
};

}  // namespace mesofit::stochastic
