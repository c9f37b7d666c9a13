#include "core/random.hpp"

#include <fmt/format.h>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>

namespace mesofit {
namespace {

/// One step of SplitMix64 (Steele, Lea, Flood 2014): every input bit reaches every output bit.
std::uint64_t mix(std::uint64_t z) {
  z += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

}  // namespace

std::uint64_t stable_hash(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) {
    hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  }
  return mix(hash);
}

std::string digest_of(std::string_view bytes) {
  return fmt::format("digest {:016x}", stable_hash(bytes));
}

Seed derive_seed(Seed parent, std::string_view purpose, std::uint64_t number) {
  return mix(mix(mix(parent) ^ stable_hash(purpose)) ^ number);
}

double Random::uniform() {
  return boost::random::uniform_01<double>()(engine_);
}

double Random::normal() {
  return boost::random::normal_distribution<double>()(engine_);
}

int Random::index(int count) {
  return boost::random::uniform_int_distribution<int>(0, count - 1)(engine_);
}

std::vector<int> Random::permutation(int count) {
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (int last = count - 1; last > 0; --last) {
    std::swap(order[last], order[index(last + 1)]);
  }
  return order;
}

}  // namespace mesofit
