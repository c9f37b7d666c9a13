#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "stochastic/distribution.hpp"
#include "stochastic/field_spectrum.hpp"
#include "stochastic/field_stencil.hpp"

namespace mesofit::stochastic {

/// The values of the properties i and j at the distance r correlate by correlation(i, j) kernel(r).
struct FieldSettings {
  Kernel kernel = Kernel::gaussian;
  double length = 1;
  /// One for each property.
  std::vector<Distribution> marginals;
  Eigen::MatrixXd correlation;
};

/// One realisation of several correlated properties in a box of two or three dimensions (Unger 2009, 5.3).
///
/// Normal scores are drawn on a periodic grid by FFT, interpolated to a point, and there turned into values. The
/// realisation depends on nothing but the settings, the box and the seed.
class RandomField {
 public:
  /// The box reaches from the origin to the corner `box`. Throws std::invalid_argument if there is no `field_grid`,
  /// or if `point_correlation` finds the correlations impossible.
  RandomField(const FieldSettings& settings, std::span<const double> box, Seed seed);

  /// Becomes the realisation of another seed, without computing the spectrum again.
  void redraw(Seed seed);

  /// The properties' values at a point of the box.
  [[nodiscard]] std::vector<double> at(std::span<const double> position) const;

  [[nodiscard]] const FieldGrid& grid() const { return grid_; }
  /// One property's values along a row of the grid, as FourierGrid numbers them.
  void along_row(int property, int row, std::span<double> values) const;

 private:
  /// Unit normal scores, correlated as at one point, that stand for what a rough field does between the nodes.
  [[nodiscard]] Eigen::VectorXd detail_at(std::span<const double> position) const;

  EmbeddedKernel kernel_;
  FieldGrid grid_;
  std::optional<FieldSpectrum> spectrum_;
  /// The square root of the scores' correlations at one point.
  Eigen::MatrixXd mixing_;
  Seed seed_ = 0;
  /// These have an item for each property.
  std::vector<FourierGrid> scores_;
  std::vector<FieldStencil::NodeCorrelations> node_correlations_;
  std::vector<FunctionTable> value_of_score_;
};

}  // namespace mesofit::stochastic
