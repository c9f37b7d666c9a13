#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

/// Compiles a function, with all that it calls, once for any x86-64 processor and once for those with AVX2 and FMA;
/// the loader picks. So one binary serves login and compute nodes that differ.
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12
#define MESOFIT_VECTOR_KERNEL [[gnu::flatten, gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define MESOFIT_VECTOR_KERNEL [[gnu::flatten]]
#endif

namespace mesofit {

inline constexpr int lane_count = 4;

/// The outcome of a comparison in each lane.
struct alignas(8 * lane_count) LaneMask {
  using Vector [[gnu::vector_size(8 * lane_count)]] = std::int64_t;
  Vector bits;

  [[gnu::always_inline]] friend LaneMask operator&(const LaneMask& a, const LaneMask& b) { return {a.bits & b.bits}; }
  [[gnu::always_inline]] friend LaneMask operator|(const LaneMask& a, const LaneMask& b) { return {a.bits | b.bits}; }
  [[gnu::always_inline]] LaneMask operator~() const { return {~bits}; }
  [[gnu::always_inline]] bool operator[](int lane) const { return bits[lane] != 0; }
  [[gnu::always_inline]] bool any() const { return (bits[0] | bits[1] | bits[2] | bits[3]) != 0; }
};

/// One quantity at several points, with the arithmetic of a single number. A formula that is written with it runs
/// for all of them at once; `select` takes the place of a branch.
///
/// Processors pass these differently, so a MESOFIT_VECTOR_KERNEL takes them by reference and returns none.
struct alignas(8 * lane_count) Lanes {
  using Vector [[gnu::vector_size(8 * lane_count)]] = double;
  Vector values;

  Lanes() = default;
  [[gnu::always_inline]] Lanes(double all) : values{all, all, all, all} {}
  [[gnu::always_inline]] Lanes(const Vector& each) : values(each) {}

  [[gnu::always_inline]] static Lanes gathered(const double* table, const int* places) {
    return Vector{table[places[0]], table[places[1]], table[places[2]], table[places[3]]};
  }

  [[gnu::always_inline]] double largest() const { return std::max({values[0], values[1], values[2], values[3]}); }
  [[gnu::always_inline]] double operator[](int lane) const { return values[lane]; }
  [[gnu::always_inline]] void set(int lane, double value) { values[lane] = value; }

  [[gnu::always_inline]] Lanes operator-() const { return -values; }
  [[gnu::always_inline]] void operator+=(const Lanes& other) { values += other.values; }
  [[gnu::always_inline]] friend Lanes operator+(const Lanes& a, const Lanes& b) { return a.values + b.values; }
  [[gnu::always_inline]] friend Lanes operator-(const Lanes& a, const Lanes& b) { return a.values - b.values; }
  [[gnu::always_inline]] friend Lanes operator*(const Lanes& a, const Lanes& b) { return a.values * b.values; }
  [[gnu::always_inline]] friend Lanes operator/(const Lanes& a, const Lanes& b) { return a.values / b.values; }
  [[gnu::always_inline]] friend LaneMask operator>(const Lanes& a, const Lanes& b) { return {a.values > b.values}; }
  [[gnu::always_inline]] friend LaneMask operator<(const Lanes& a, const Lanes& b) { return b > a; }
  [[gnu::always_inline]] friend LaneMask operator!=(const Lanes& a, const Lanes& b) { return {a.values != b.values}; }

  [[gnu::always_inline]] friend Lanes select(const LaneMask& where, const Lanes& then, const Lanes& otherwise) {
    return where.bits ? then.values : otherwise.values;
  }
  [[gnu::always_inline]] friend Lanes max(const Lanes& a, const Lanes& b) { return select(a > b, a, b); }
  [[gnu::always_inline]] friend Lanes min(const Lanes& a, const Lanes& b) { return select(a < b, a, b); }
  [[gnu::always_inline]] friend Lanes abs(const Lanes& a) { return max(a, -a); }
  [[gnu::always_inline]] friend Lanes sqrt(const Lanes& a) {
    return Vector{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])};
  }
  [[gnu::always_inline]] friend Lanes exp(const Lanes& a) {
    return Vector{std::exp(a[0]), std::exp(a[1]), std::exp(a[2]), std::exp(a[3])};
  }
};

}  // namespace mesofit
