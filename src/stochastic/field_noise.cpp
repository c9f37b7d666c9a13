#include "stochastic/field_noise.hpp"

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace mesofit::stochastic {
namespace {

constexpr int stratum_bits = 10;
constexpr int noise_strata = 1 << stratum_bits;

/// Box and Muller's polar form for equally likely phases and radii. The radius of a stratum is its root mean square,
/// so the variance is exact.
struct PolarTables {
  std::array<std::complex<double>, noise_strata> phases;
  std::array<double, noise_strata> radii;

  PolarTables() {
    // The integral of r^2 = -2 ln u.
    const auto integral = [](double u) { return u == 0 ? 0 : 2 * u * (1 - std::log(u)); };
    for (int i = 0; i < noise_strata; ++i) {
      phases[i] = std::polar(1.0, 2 * std::numbers::pi * (i + 0.5) / noise_strata);
      radii[i] = std::sqrt(noise_strata * (integral((i + 1.0) / noise_strata) - integral(1.0 * i / noise_strata)));
    }
  }
};

/// SplitMix64 (Steele, Lea, Flood 2014).
std::uint64_t next_bits(std::uint64_t& state) {
  std::uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

}  // namespace

// Two look-ups for a pair of numbers take a sixth of the time of two draws from a ziggurat. Only the stratum that
// holds the tail is resolved further, by the remaining bits.
void fill_with_noise(Seed seed, std::span<std::complex<double>> noise) {
  static const PolarTables tables;
  for (std::complex<double>& number : noise) {
    const std::uint64_t bits = next_bits(seed);
    const std::uint64_t stratum = (bits >> stratum_bits) % noise_strata;
    double radius = tables.radii[stratum];
    if (stratum == 0) [[unlikely]] {
      const double within = (static_cast<double>(bits >> 32) + 0.5) * 0x1p-32;
      radius = std::sqrt(-2 * std::log(within / noise_strata));
    }
    number = radius * tables.phases[bits % noise_strata];
  }
}

}  // namespace mesofit::stochastic
