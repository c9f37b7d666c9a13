#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace mesofit {

using Seed = std::uint64_t;

/// A 64-bit digest (FNV-1a, then mixed) that is the same on every machine and in every release.
[[nodiscard]] std::uint64_t stable_hash(std::string_view bytes);

/// The same as it stands for the bytes in a model's definition: `digest 00ab54a98ceb1f0a`.
[[nodiscard]] std::string digest_of(std::string_view bytes);

/// The seed of an independent stream. All randomness descends from the study's seed in this way, never from a rank
/// or a clock, so a result does not depend on who computes it. Stored samples rely on the values staying as they are.
[[nodiscard]] Seed derive_seed(Seed parent, std::string_view purpose, std::uint64_t number = 0);

/// Random numbers that are the same with every compiler, which the standard library's distributions are not.
class Random {
 public:
  explicit Random(Seed seed) : engine_(seed) {}

  /// Uniform on [0, 1).
  double uniform();
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// Standard normal.
  double normal();
  /// Uniform on 0, ..., count - 1.
  int index(int count);
  /// 0, ..., count - 1 in random order.
  std::vector<int> permutation(int count);

 private:
  std::mt19937_64 engine_;
};

}  // namespace mesofit
