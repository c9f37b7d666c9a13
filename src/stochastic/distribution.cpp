#include "stochastic/distribution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace mesofit::stochastic {

Distribution::Distribution(Family family, double lower, double upper) : family_(family), lower_(lower), upper_(upper) {
  if (!std::isfinite(upper - lower) || lower >= upper) {
    throw std::invalid_argument(fmt::format("a distribution needs finite min < max, not {} and {}", lower, upper));
  }
}

Distribution Distribution::uniform(double min, double max) {
  return {Family::uniform, min, max};
}

Distribution Distribution::log_uniform(double min, double max) {
  if (min <= 0) {
    throw std::invalid_argument(fmt::format("a log-uniform distribution needs a positive min, not {}", min));
  }
  return {Family::log_uniform, min, max};
}

double Distribution::quantile(double probability) const {
  if (probability <= 0) {
    return lower_;
  }
  if (probability >= 1) {
    return upper_;
  }
  const double value =
      is_logarithmic() ? lower_ * std::pow(upper_ / lower_, probability) : lower_ + probability * (upper_ - lower_);
  return std::clamp(value, lower_, upper_);
}

double Distribution::cdf(double value) const {
  const double inside = std::clamp(value, lower_, upper_);
  if (is_logarithmic()) {
    return std::log(inside / lower_) / std::log(upper_ / lower_);
  }
  return (inside - lower_) / (upper_ - lower_);
}

double Distribution::density(double value) const {
  if (value < lower_ || value > upper_) {
    return 0;
  }
  if (is_logarithmic()) {
    return 1 / (value * std::log(upper_ / lower_));
  }
  return 1 / (upper_ - lower_);
}

}  // namespace mesofit::stochastic
