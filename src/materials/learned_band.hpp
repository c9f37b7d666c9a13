#pragma once

#include <array>
#include <memory>

#include "materials/learned_material.hpp"

namespace mesofit::materials {

/// A LearnedMaterial as a law asks it: by the largest strain so far, for several points at once. What is slow to find
/// is kept on a grid of lengths and progress. The rest is in the header, so that it is compiled into the vector
/// kernels.
class LearnedBand {
 public:
  explicit LearnedBand(std::shared_ptr<const LearnedMaterial> material);

  [[nodiscard]] const LearnedMaterial& material() const { return *material_; }

  [[nodiscard]] Lanes strain_at_peak(const Lanes& length) const {
    return material_->strain_at(between(peaks_, shares_at(material_->share_of_lengths(length))), length);
  }

  /// The stress, and its slope.
  [[nodiscard]] std::array<Lanes, 2> envelope_at(const Lanes& strain, const Lanes& length) const {
    return material_->envelope_stress(length, history_strain(strain, length));
  }

  struct Response {
    Lanes stress;
    /// Only if it was asked for.
    Lanes slope;
    Lanes secant;
  };

  /// Without the loss beyond the peak. `unloading_share` is that of PointBlock.
  [[nodiscard]] Response respond(const Lanes& strain, const Lanes& largest, const Lanes& length, bool wants_slope,
                                 double unloading_share) const {
    const double modulus = material_->modulus;
    const LaneMask has_left = largest > material_->onset;
    if (!has_left.any()) {
      return {modulus * strain, modulus, modulus};
    }
    const Lanes peak = strain_at_peak(length);
    const auto [top, rise] = envelope_at(min(largest, peak), length);
    const LaneMask is_below = strain < largest;
    std::array<Lanes, 2> relief{0, 0};
    if (wants_slope || (has_left & is_below).any()) {
      relief = material_->relief(length, history_strain(largest, length), largest - strain);
    }
    const Lanes unloading = top * max(relief[1], 0.1 / largest);
    const Lanes loading = select(largest < peak, max(rise, 0), 0);
    const Lanes slope = select(is_below, unloading, loading + unloading_share * (unloading - loading));
    return {select(has_left, top * (1 - relief[0]), modulus * strain), select(has_left, slope, modulus),
            select(has_left, top / largest, modulus)};
  }

 private:
  static constexpr int side = 5;
  template <class Number>
  using Row = std::array<Number, side>;

  /// The weights of a row's entries, for a place from 0 to 1.
  static Row<Lanes> shares_at(const Lanes& place) {
    Row<Lanes> shares;
    for (int i = 0; i < side; ++i) {
      shares[i] = max(1 - abs(place * (side - 1) - i), 0);
    }
    return shares;
  }

  template <class Number>
  static Lanes between(const Row<Number>& row, const Row<Lanes>& shares) {
    Lanes sum = 0;
    for (int i = 0; i < side; ++i) {
      sum += shares[i] * row[i];
    }
    return sum;
  }

  /// That which puts this strain on the border to loading (8.3.1).
  [[nodiscard]] Lanes history_strain(const Lanes& strain, const Lanes& length) const {
    const Row<Lanes> of_length = shares_at(material_->share_of_lengths(length));
    Row<Lanes> borders;
    for (int column = 0; column < side; ++column) {
      borders[column] = between(borders_[column], of_length);
    }
    const Lanes place = material_->share_of_reach(material_->progress_at(strain, length));
    return material_->onset + (strain - material_->onset) / between(borders, shares_at(place));
  }

  std::shared_ptr<const LearnedMaterial> material_;
  /// The progress at the peak, by length, and the border by progress and length.
  Row<double> peaks_{};
  Row<Row<double>> borders_{};
};

}  // namespace mesofit::materials
