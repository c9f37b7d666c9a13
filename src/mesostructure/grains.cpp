#include "mesostructure/grains.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace mesofit::mesostructure {
namespace {

/// The most by which the longest and the shortest axis differ from the middle one, as a share of it.
double axis_spread(const Mix& mix) {
  return (mix.flatness - 1) / (mix.flatness + 1);
}

/// Mass that is uniform in log d makes the number of grains uniform in 1 / d³.
Grain draw_grain(const SizeClass& size_class, double spread, Random& random) {
  const double radius = 0.5 / std::cbrt(random.uniform(std::pow(size_class.max, -3), std::pow(size_class.min, -3)));
  const double longest = (1 + spread * random.uniform()) * radius;
  const double shortest = (1 - spread * random.uniform()) * radius;
  return {longest, radius, shortest};
}

}  // namespace

std::vector<Grain> take_grains(const Mix& mix, double volume, Random& random) {
  Grading coarse_first = mix.grading;
  std::ranges::stable_sort(coarse_first, std::greater{}, &SizeClass::max);

  std::vector<Grain> grains;
  double owed = 0;
  for (const SizeClass& size_class : coarse_first) {
    owed += size_class.volume_fraction * volume;
    while (owed > 0 && size_class.volume_fraction > 0) {
      const Grain grain = draw_grain(size_class, axis_spread(mix), random);
      // The grain that overshoots is taken by lot, which makes the volume right on average.
      if (grain.volume() > owed && random.uniform() * grain.volume() > owed) {
        break;
      }
      grains.push_back(grain);
      owed -= grain.volume();
    }
  }
  std::ranges::stable_sort(grains, std::greater{}, &Grain::volume);
  return grains;
}

double expected_grains(const Mix& mix, double volume) {
  const double volume_per_cube = std::numbers::pi / 6 * (1 - std::pow(axis_spread(mix) / 2, 2));
  double count = 0;
  for (const auto& [min, max, fraction] : mix.grading) {
    // The mean of 1 / d³, weighted by mass.
    const double inverse_cube =
        min == max ? std::pow(min, -3) : (std::pow(min, -3) - std::pow(max, -3)) / (3 * std::log(max / min));
    count += fraction * volume * inverse_cube / volume_per_cube;
  }
  return count;
}

double longest_diameter(const Mix& mix) {
  double sieve = 0;
  for (const SizeClass& size_class : mix.grading) {
    if (size_class.volume_fraction > 0) {
      sieve = std::max(sieve, size_class.max);
    }
  }
  return (1 + axis_spread(mix) + mix.film) * sieve;
}

}  // namespace mesofit::mesostructure
