#include "fem/softening.hpp"

#include <cstring>

namespace mesofit::fem {

Softening::Softening(const Problem& problem, const Part& part, int index, Region& region)
    : region_(region),
      earlier_kappa_hat_(region.blocks(), 0),
      kappa_hat_(earlier_kappa_hat_),
      new_kappa_hat_(kappa_hat_),
      integrity_(region.blocks(), 1),
      new_integrity_(integrity_) {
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
  // What is left keeps a broken-off piece in place, and the stiffness matrix regular.
  constexpr double least_integrity = 1e-7;
  region_.law->soften(region_.constants_of(block), region_.band_width[block / region_.points_per_cell], kappa_hat,
                      integrity);
  integrity = max(integrity, least_integrity);
}

void Softening::extrapolate(double ratio) {
  for (int block = 0; block < region_.blocks(); ++block) {
    const Lanes expected = kappa_hat_[block] + ratio * (kappa_hat_[block] - earlier_kappa_hat_[block]);
    soften(block, expected, region_.held_integrity[block]);
  }
}

double Softening::measure_gap() {
  const int stride = region_.history_size;
  if (average_) {
    for (int block = 0; block < region_.blocks(); ++block) {
      const Lanes increment = region_.new_history[block * stride] - region_.history[block * stride];
      std::memcpy(&increments_[block * lane_count], &increment.values, sizeof increment);
    }
    new_mean_ = mean_;
    average_->add(increments_, new_mean_);
  }

  Lanes gap = 0;
  for (int block = 0; block < region_.blocks(); ++block) {
    Lanes kappa_hat = region_.new_history[block * stride];
    if (average_) {
      Lanes mean;
      std::memcpy(&mean.values, &new_mean_[block * lane_count], sizeof mean);
      kappa_hat = m_ * mean + (1 - m_) * kappa_hat;
    }
    new_kappa_hat_[block] = max(kappa_hat, kappa_hat_[block]);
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
