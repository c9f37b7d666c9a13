#include "mesostructure/grading.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::mesostructure {

Grading fuller_grading(const FullerCurve& curve) {
  constexpr double classes_per_doubling = 4;
  const int count = std::max(1, static_cast<int>(std::ceil(classes_per_doubling * std::log2(curve.max / curve.min))));
  const auto passing = [&](double sieve) { return std::pow(sieve / curve.max, curve.exponent); };

  Grading grading;
  double upper = curve.max;
  for (int below = count - 1; below >= 0; --below) {
    const double lower = curve.min * std::pow(curve.max / curve.min, static_cast<double>(below) / count);
    grading.push_back({lower, upper, curve.volume_fraction * (passing(upper) - passing(lower))});
    upper = lower;
  }
  return grading;
}

double total_fraction(const Grading& grading) {
  double total = 0;
  for (const SizeClass& size_class : grading) {
    total += size_class.volume_fraction;
  }
  return total;
}

}  // namespace mesofit::mesostructure
