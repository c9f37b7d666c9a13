#pragma once

#include <span>
#include <vector>

#include "fullfield/sheet.hpp"
#include "materials/law.hpp"

namespace mesofit::fullfield {

/// A plane law at all the points of a sheet, led along strains that are given. It is fully implicit.
///
/// A nonlocal law averages within the sheet. A crack band is as wide as a cell is across the crack.
class StressHistory {
 public:
  /// As in materials::PointBlock: xx, yy and xy, with the engineering shear strain. A column for each point.
  using Tensors = Eigen::Matrix3Xd;

  /// Both must outlive it.
  StressHistory(const Sheet& sheet, const materials::Law& law);

  /// Goes straight to these strains, in steps that change no component by more than `longest_step`.
  void advance(const Tensors& strains, double longest_step);

  [[nodiscard]] const Tensors& stresses() const { return stresses_; }
  [[nodiscard]] double damage_at(int point) const { return 1 - integrity_[point / lane_count][point % lane_count]; }
  [[nodiscard]] int steps() const { return steps_; }

 private:
  struct Neighbour {
    int point;
    int other;
    double weight;
  };

  void respond(const Tensors& strains);
  void soften();

  const Sheet& sheet_;
  const materials::Law& law_;
  std::vector<Lanes> constants_;
  std::vector<Neighbour> neighbours_;
  Tensors strains_;
  Tensors stresses_;
  /// For each block of points.
  std::vector<Lanes> integrity_;
  std::vector<Lanes> largest_kappa_;
  std::vector<Lanes> band_width_;
  std::vector<Lanes> history_;
  std::vector<Lanes> new_history_;
  int steps_ = 0;
};

}  // namespace mesofit::fullfield
