#pragma once

#include <optional>
#include <vector>

#include "fem/nonlocal_average.hpp"
#include "fem/region.hpp"

namespace mesofit::fem {

/// The explicit half of the IMPL-EX scheme (Oliver, Huespe, Cante 2008) for one region.
///
/// Before a step, kappa_hat is extrapolated from the last one, and the region holds the integrity that follows from
/// it. After the step, the integrity is computed in earnest, and its gap to the held one is the step's error.
/// Extrapolating kappa_hat in place of the damage is exact for a crack that opens steadily.
///
/// With a local law a solid cell softens as one, by its mean kappa. A crack would else settle on some of a quadratic
/// cell's points, in a band of no definite width.
class Softening {
 public:
  /// Collective. `region` is number `index` of the problem, and must outlive this.
  Softening(const Problem& problem, const Part& part, int index, Region& region);

  /// `ratio` is the length of the coming step over that of the last; 0 holds the integrity as it is.
  void extrapolate(double ratio);

  /// The largest gap among this rank's points, from the region's `new_history` at these displacements. Collective.
  [[nodiscard]] double measure_gap(const Vector& local_displacements);

  /// Makes what was last measured the start of the next step.
  void accept();

  /// By block, after the last accepted step.
  [[nodiscard]] const std::vector<Lanes>& integrity() const { return integrity_; }
  [[nodiscard]] const Region& region() const { return region_; }

 private:
  void soften(int block, const Lanes& kappa_hat, Lanes& integrity) const;
  /// These turn the points' own kappa in `new_kappa_hat_` into kappa_hat.
  void average_in_space();
  void average_in_cells(const Vector& local_displacements);

  Region& region_;
  std::optional<NonlocalAverage> average_;
  double m_ = 1;
  std::vector<double> increments_;
  std::vector<double> mean_;
  std::vector<double> new_mean_;
  std::vector<Lanes> earlier_kappa_hat_;
  std::vector<Lanes> kappa_hat_;
  std::vector<Lanes> new_kappa_hat_;
  std::vector<Lanes> integrity_;
  std::vector<Lanes> new_integrity_;
  /// By batch; fixed when a cell begins to crack.
  std::vector<Lanes> band_width_;
};

}  // namespace mesofit::fem
