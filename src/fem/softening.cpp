#include "fem/softening.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>

namespace mesofit::fem {

Softening::Softening(const Problem& problem, const Part& part, int index, Region& region)
    : region_(region),
      earlier_kappa_hat_(region.blocks(), 0),
      kappa_hat_(earlier_kappa_hat_),
      new_kappa_hat_(kappa_hat_),
      integrity_(region.blocks(), 1),
      new_integrity_(integrity_),
      band_width_(region.batches, 1) {
  if (const auto averaging = region.law->averaging()) {
    average_.emplace(problem, part, index, averaging->radius);
    m_ = averaging->m;
    mean_.resize(region.blocks() * lane_count);
    increments_.resize(mean_.size());
  }
}

void Softening::soften(int block, const Lanes& kappa_hat, Lanes& integrity) const {
  if (!(kappa_hat != kappa_hat_[block]).any()) {
    integrity = integrity_[block];
    return;
  }
  // What is left keeps a broken-off piece in place, and the stiffness matrix well enough conditioned for a factor in
  // single precision. It carries 0.01 % of the strength.
  constexpr double least_integrity = 1e-4;
  region_.law->soften(region_.constants_of(block), band_width_[block / region_.points_per_cell], kappa_hat, integrity);
  integrity = max(integrity, least_integrity);
}

void Softening::extrapolate(double ratio) {
  for (int block = 0; block < region_.blocks(); ++block) {
    const Lanes expected = kappa_hat_[block] + ratio * (kappa_hat_[block] - earlier_kappa_hat_[block]);
    soften(block, expected, region_.held_integrity[block]);
  }
}

void Softening::average_in_space() {
  const int stride = region_.history_size;
  for (int block = 0; block < region_.blocks(); ++block) {
    const Lanes increment = new_kappa_hat_[block] - region_.history[block * stride];
    std::memcpy(&increments_[block * lane_count], &increment.values, sizeof increment);
  }
  new_mean_ = mean_;
  average_->add(increments_, new_mean_);
  for (int block = 0; block < region_.blocks(); ++block) {
    Lanes mean;
    std::memcpy(&mean.values, &new_mean_[block * lane_count], sizeof mean);
    new_kappa_hat_[block] = m_ * mean + (1 - m_) * new_kappa_hat_[block];
  }
}

void Softening::average_in_cells(const Vector& local_displacements) {
  const int points = region_.points_per_cell;
  for (int batch = 0; batch < region_.batches; ++batch) {
    Lanes* kappa = &new_kappa_hat_[batch * points];
    std::fill_n(kappa, points, std::accumulate(kappa, kappa + points, Lanes(0)) / points);
    const LaneMask begins = (*kappa > 0) & (kappa_hat_[batch * points] < std::numeric_limits<double>::min());
    if (begins.any()) {
      band_width_[batch] = select(begins, band_width(region_, batch, local_displacements.data()), band_width_[batch]);
    }
  }
}

double Softening::measure_gap(const Vector& local_displacements) {
  for (int block = 0; block < region_.blocks(); ++block) {
    new_kappa_hat_[block] = region_.new_history[block * region_.history_size];
  }
  if (average_) {
    average_in_space();
  } else if (region_.is_solid) {
    average_in_cells(local_displacements);
  }

  Lanes gap = 0;
  for (int block = 0; block < region_.blocks(); ++block) {
    new_kappa_hat_[block] = max(new_kappa_hat_[block], kappa_hat_[block]);
    soften(block, new_kappa_hat_[block], new_integrity_[block]);
    gap = max(gap, abs(new_integrity_[block] - region_.held_integrity[block]));
  }
  return gap.largest();
}

void Softening::accept() {
  region_.history.swap(region_.new_history);
  mean_.swap(new_mean_);
  earlier_kappa_hat_.swap(kappa_hat_);
  kappa_hat_.swap(new_kappa_hat_);
  integrity_.swap(new_integrity_);
}

}  // namespace mesofit::fem
