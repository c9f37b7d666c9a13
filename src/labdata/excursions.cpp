#include "labdata/excursions.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::labdata {
namespace {

Excursion::Kind kind_of(const Curve& curve, const Excursion& excursion, double deepest_jitter, double largest_y) {
  const auto first = curve.x.begin();
  const std::size_t bottom = std::min_element(first + static_cast<std::ptrdiff_t>(excursion.begin),
                                              first + static_cast<std::ptrdiff_t>(excursion.end)) -
                             first;
  if (curve.x[excursion.begin] - curve.x[bottom] <= deepest_jitter) {
    return Excursion::Kind::jitter;
  }
  const std::size_t last = std::min(excursion.end, curve.x.size() - 1);
  if (curve.x[last] - curve.x[bottom] <= deepest_jitter) {
    return Excursion::Kind::return_stroke;
  }
  const double lost = curve.y[excursion.begin] - curve.y[bottom];
  double regained = 0;
  for (std::size_t row = bottom; row <= last; ++row) {
    regained = std::max(regained, curve.y[row] - curve.y[bottom]);
  }
  if (lost < 0.05 * largest_y) {
    return regained < 0.05 * largest_y && curve.x[excursion.begin] - curve.x[bottom] < 3 * deepest_jitter
               ? Excursion::Kind::jitter
               : Excursion::Kind::loop;
  }
  return regained < 0.3 * lost ? Excursion::Kind::snap_back : Excursion::Kind::loop;
}

}  // namespace

std::vector<Excursion> find_excursions(const Curve& curve) {
  // A million rows of normal noise go back by nine standard deviations at most. Uneven rows overstate the noise.
  const auto [low, high] = std::ranges::minmax(curve.x);
  const double deepest_jitter = std::clamp(10 * noise_of(curve.x), 0.002 * (high - low), 0.04 * (high - low));
  const double largest_y = peak(curve);

  std::vector<Excursion> found;
  for (std::size_t begin = 0; begin + 1 < curve.x.size();) {
    std::size_t end = begin + 1;
    while (end < curve.x.size() && curve.x[end] < curve.x[begin]) {
      ++end;
    }
    if (end > begin + 1) {
      found.push_back({begin, end, kind_of(curve, {begin, end}, deepest_jitter, largest_y)});
    }
    begin = end;
  }
  return found;
}

void make_rising(std::span<double> values) {
  struct Pool {
    double sum;
    double count;
  };
  std::vector<Pool> pools;
  for (const double value : values) {
    Pool pool{value, 1};
    while (!pools.empty() && pools.back().sum * pool.count >= pool.sum * pools.back().count) {
      pool = {pool.sum + pools.back().sum, pool.count + pools.back().count};
      pools.pop_back();
    }
    pools.push_back(pool);
  }

  Curve means;
  double rows_before = 0;
  for (const Pool& pool : pools) {
    means.x.push_back(rows_before + (pool.count - 1) / 2);
    means.y.push_back(pool.sum / pool.count);
    rows_before += pool.count;
  }
  std::vector<double> rows(values.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row] = std::clamp(static_cast<double>(row), means.x.front(), means.x.back());
  }
  std::ranges::copy(values_at(means, rows).value(), values.begin());
}

}  // namespace mesofit::labdata
