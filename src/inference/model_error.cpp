#include "inference/model_error.hpp"

#include <cmath>

namespace mesofit::inference {

// The best laws miss measured beams by 1 to 3 % of the peak, and the usual ones by 3 to 7 %. The error is
// larger than that misfit, since the parameters take up a part of it.
std::vector<PossibleSize> prior_along_curves(ModelError error) {
  if (error) {
    return {{*error, 1}};
  }
  return {{0, 0.57},     {0.005, 0.005}, {0.01, 0.01},  {0.02, 0.03},
          {0.032, 0.17}, {0.05, 0.175},  {0.08, 0.035}, {0.16, 0.005}};
}

// A law that is fitted to one beam misses the peak of another size by 6 to 10 %, and of another kind by 10 to 25 %. A
// part of that is the doubt about its parameters. With these sizes, the rest is within 13 % nine times in ten.
std::vector<PossibleSize> prior_between_tests(ModelError error) {
  if (error == 0) {
    return {{0, 1}};
  }
  return {{0, 0.2}, {0.02, 0.2}, {0.035, 0.3}, {0.07, 0.25}, {0.14, 0.05}};
}

// A stated noise may be too low. The factors form a geometric series, and each is a quarter as likely as the one
// before.
std::vector<PossibleSize> prior_of_noise_factors() {
  constexpr double understated = 0.015;
  constexpr int count = 10;
  constexpr double ratio = 1.5;
  std::vector<PossibleSize> factors{{1, 1}};
  for (int step = 1; step <= count; ++step) {
    factors.push_back({std::pow(ratio, step), std::ldexp(understated, 2 - 2 * step)});
    factors[0].probability -= factors.back().probability;
  }
  return factors;
}

std::vector<ErrorCase> prior_cases(ModelError error, bool has_several_tests,
                                   const std::vector<PossibleSize>& noise_factors) {
  std::vector<ErrorCase> cases;
  for (const auto& [factor, of_factor] : noise_factors) {
    for (const auto& [size, of_size] : prior_along_curves(error)) {
      const std::span lengths = std::span(error_lengths).first(size > 0 ? error_lengths.size() : 1);
      for (const auto& [between, of_between] : prior_between_tests(has_several_tests ? error : 0)) {
        for (const double length : lengths) {
          cases.push_back(
              {size, length, factor, between, of_factor * of_size * of_between / static_cast<double>(lengths.size())});
        }
      }
    }
  }
  return cases;
}

Eigen::MatrixXd smooth_covariance(std::span<const Reading> readings, double length) {
  const Eigen::Index size = std::ssize(readings);
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = i; j < size && readings[j].series == readings[i].series; ++j) {
      const double r = std::sqrt(5.0) * std::abs(readings[i].along - readings[j].along) / length;
      covariance(i, j) = covariance(j, i) = readings[i].peak * readings[j].peak * (1 + r + r * r / 3) * std::exp(-r);
    }
  }
  return covariance;
}

}  // namespace mesofit::inference
