#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

/// Compiles a function, with all that it calls, once for any x86-64 processor and once for those with AVX2 and FMA;
/// the loader picks. So one binary serves login and compute nodes that differ.
///
/// Clang cannot flatten such a function, so cmake/Module.cmake has it inline far more instead. Its sanitizers would
/// check the choice before they have started. A kernel must be local to its file, since older versions of Clang give it
/// another name.
#if !defined(__x86_64__) || defined(MESOFIT_SANITIZE)
#define MESOFIT_VECTOR_KERNEL [[gnu::flatten]]
#elif !defined(__clang__)
#define MESOFIT_VECTOR_KERNEL [[gnu::flatten, gnu::target_clones("arch=x86-64-v3", "default")]]
#elif __clang_major__ >= 18
#define MESOFIT_VECTOR_KERNEL [[gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define MESOFIT_VECTOR_KERNEL [[gnu::target_clones("avx2", "default")]]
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
#if __has_builtin(__builtin_assoc_barrier)
  /// Without the barrier GCC takes the vector apart for the oldest processor, before it clones a kernel for the others.
  [[gnu::always_inline]] Lanes(double all) : values(__builtin_assoc_barrier(Vector{all, all, all, all})) {}
#else
  [[gnu::always_inline]] Lanes(double all) : values{all, all, all, all} {}
#endif
  [[gnu::always_inline]] Lanes(const Vector& each) : values(each) {}

  [[gnu::always_inline]] static Lanes gathered(const double* table, const int* places) {
    return Vector{table[places[0]], table[places[1]], table[places[2]], table[places[3]]};
  }

  [[gnu::always_inline]] static Lanes loaded(const double* first) {
    Lanes result;
    __builtin_memcpy(&result.values, first, sizeof result);
    return result;
  }
  [[gnu::always_inline]] void store(double* first) const {
    __builtin_memcpy(first, &values, sizeof values);
  }

  [[gnu::always_inline]] double largest() const {
    return std::max({values[0], values[1], values[2], values[3]});
  }
  [[gnu::always_inline]] double sum() const {
    return (values[0] + values[2]) + (values[1] + values[3]);
  }
  [[gnu::always_inline]] double operator[](int lane) const {
    return values[lane];
  }
  [[gnu::always_inline]] void set(int lane, double value) {
    values[lane] = value;
  }

  [[gnu::always_inline]] Lanes operator-() const {
    return -values;
  }
  [[gnu::always_inline]] void operator+=(const Lanes& other) {
    values += other.values;
  }
  [[gnu::always_inline]] friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return a.values + b.values;
  }
  [[gnu::always_inline]] friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return a.values - b.values;
  }
  [[gnu::always_inline]] friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return a.values * b.values;
  }
  [[gnu::always_inline]] friend Lanes operator/(const Lanes& a, const Lanes& b) {
    return a.values / b.values;
  }
  [[gnu::always_inline]] friend LaneMask operator>(const Lanes& a, const Lanes& b) {
    return {a.values > b.values};
  }
  [[gnu::always_inline]] friend LaneMask operator<(const Lanes& a, const Lanes& b) {
    return b > a;
  }
  [[gnu::always_inline]] friend LaneMask operator!=(const Lanes& a, const Lanes& b) {
    return {a.values != b.values};
  }

  [[gnu::always_inline]] friend Lanes select(const LaneMask& where, const Lanes& then, const Lanes& otherwise) {
    return where.bits ? then.values : otherwise.values;
  }
  [[gnu::always_inline]] friend Lanes max(const Lanes& a, const Lanes& b) {
    return select(a > b, a, b);
  }
  [[gnu::always_inline]] friend Lanes min(const Lanes& a, const Lanes& b) {
    return select(a < b, a, b);
  }
  [[gnu::always_inline]] friend Lanes abs(const Lanes& a) {
    return max(a, -a);
  }
  [[gnu::always_inline]] friend Lanes sqrt(const Lanes& a) {
    return Vector{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])};
  }

  /// 2^k exp(r) with |r| <= ln(2) / 2, where Taylor's series is exact to the last digit.
  [[gnu::always_inline]] friend Lanes exp(const Lanes& a) {
    const Lanes x = select(a > 709, 709, a);
    const Lanes shifted = x * std::numbers::log2e + shift;
    const Lanes k = shifted - shift;
    const Lanes r = x - k * ln2_high - k * ln2_low;
    const Lanes r2 = r * r;
    const Lanes r4 = r2 * r2;
    const Lanes low = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const Lanes middle = 1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40'320 + r * (1.0 / 362'880));
    const Lanes high = 1.0 / 3'628'800 + r * (1.0 / 39'916'800) + r2 * (1.0 / 479'001'600 + r * (1.0 / 6'227'020'800));
    const Lanes power = reinterpret_cast<Vector>((reinterpret_cast<Bits>(shifted.values) + 1023) << 52);
    return select(a < -708, 0, power * (1 + (r + r2 * (low + r4 * (middle + r4 * high)))));
  }

  /// Of a positive normal number 2^k m, with m near one: ln(m) = 2 artanh((m - 1) / (m + 1)).
  [[gnu::always_inline]] friend Lanes log(const Lanes& a) {
    const Bits exponent = reinterpret_cast<Bits>((a * std::numbers::sqrt2).values) >> 52;
    const Lanes m = reinterpret_cast<Vector>(reinterpret_cast<Bits>(a.values) - ((exponent - 1023) << 52));
    const Lanes k =
        Lanes(reinterpret_cast<Vector>(reinterpret_cast<Bits>(Lanes(shift).values) + exponent)) - (shift + 1023);
    const Lanes s = (m - 1) / (m + 1);
    Lanes series = 2.0 / 21;
#pragma GCC unroll 10
    for (int odd = 19; odd > 0; odd -= 2) {
      series = series * (s * s) + 2.0 / odd;
    }
    return k * ln2_high + (k * ln2_low + s * series);
  }

 private:
  using Bits [[gnu::vector_size(8 * lane_count)]] = std::uint64_t;
  /// Adding this rounds a number to a whole one, which then stands in the lowest bits.
  static constexpr double shift = 0x1.8p52;
  static constexpr double ln2_high = 0x1.62e42feep-1;
  static constexpr double ln2_low = 0x1.a39ef35793c76p-33;
};

}  // namespace mesofit
