#include "stochastic/distribution.hpp"

#include <fmt/format.h>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <boost/math/tools/roots.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace mesofit::stochastic {
namespace {

namespace math = boost::math;

/// Long doubles would take several times as long, for digits that nobody needs.
using InDoubles = math::policies::policy<math::policies::promote_double<false>,
                                         math::policies::overflow_error<math::policies::ignore_error>>;

constexpr double last_tail = 1e-15;
constexpr double unlikely_tail = 1e-3;

/// The root k of Gamma(1 + 2/k) / Gamma(1 + 1/k)^2 = 1 + cov^2.
double weibull_shape(double cov) {
  const auto excess = [cov](double k) {
    return math::lgamma(1 + 2 / k) - 2 * math::lgamma(1 + 1 / k) - std::log1p(cov * cov);
  };
  return math::tools::bisect(excess, 0.1, 1e5, math::tools::eps_tolerance<double>(45)).first;
}

}  // namespace

Distribution::Distribution(Family family, double lower, double upper) : family_(family), lower_(lower), upper_(upper) {
  if (is_flat() && (!std::isfinite(upper - lower) || lower >= upper)) {
    throw std::invalid_argument(fmt::format("a distribution needs finite min < max, not {} and {}", lower, upper));
  }
}

template <class Function>
double Distribution::with_whole(Function function) const {
  switch (family_) {
    case Family::normal:
      return function(math::normal_distribution<double, InDoubles>(mean_, std_));
    case Family::lognormal:
      return function(math::lognormal_distribution<double, InDoubles>(std::log(scale_), shape_));
    case Family::weibull:
      return function(math::weibull_distribution<double, InDoubles>(shape_, scale_));
    default:
      return function(math::gamma_distribution<double, InDoubles>(shape_, scale_));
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

Distribution Distribution::with_moments(Family family, double mean, double std) {
  if (!std::isfinite(std::abs(mean) + 10 * std) || !(mean + std > mean) || family == Family::log_uniform) {
    throw std::invalid_argument(fmt::format("no such distribution has the mean {} and the std {}", mean, std));
  }
  if (family == Family::uniform) {
    return uniform(mean - std::numbers::sqrt3 * std, mean + std::numbers::sqrt3 * std);
  }
  const double cov = std / mean;
  if (family != Family::normal && !(cov > 0.99999e-4 && cov < 10.0001)) {
    throw std::invalid_argument(
        fmt::format("a {} distribution needs a positive mean and a cov from 0.0001 to 10, not {:g} and {:g}",
                    family_names()[static_cast<int>(family)], mean, cov));
  }

  Distribution result(family, family == Family::normal ? -HUGE_VAL : 0, HUGE_VAL);
  result.mean_ = mean;
  result.std_ = std;
  if (family == Family::lognormal) {
    result.shape_ = std::sqrt(std::log1p(cov * cov));
    result.scale_ = mean / std::sqrt(1 + cov * cov);
  } else if (family == Family::weibull) {
    result.shape_ = weibull_shape(cov);
    result.scale_ = mean / std::tgamma(1 + 1 / result.shape_);
  } else if (family == Family::gamma) {
    result.shape_ = 1 / (cov * cov);
    result.scale_ = mean / result.shape_;
  }
  return result;
}

Distribution Distribution::truncated(double min, double max) const {
  constexpr double least_left = 1e-6;
  if (cdf(max) - cdf(min) < least_left) {
    throw std::invalid_argument(fmt::format("next to nothing of the distribution lies from {} to {}", min, max));
  }
  Distribution result = *this;
  result.lower_ = std::max(lower_, min);
  result.upper_ = std::min(upper_, max);
  if (!is_flat() && min > lower_) {
    result.cut_below_ = with_whole([&](const auto& whole) { return math::cdf(whole, min); });
  }
  if (!is_flat() && max < upper_) {
    result.cut_above_ = with_whole([&](const auto& whole) { return math::cdf(math::complement(whole, max)); });
  }
  return result;
}

bool Distribution::is_cut_below() const {
  return is_flat() || cut_below_ > unlikely_tail;
}

bool Distribution::is_cut_above() const {
  return is_flat() || cut_above_ > unlikely_tail;
}

double Distribution::quantile(double probability) const {
  if (probability <= 0 && (is_flat() || cut_below_ > 0)) {
    return lower_;
  }
  if (probability >= 1 && (is_flat() || cut_above_ > 0)) {
    return upper_;
  }
  if (is_flat()) {
    const double value =
        is_logarithmic() ? lower_ * std::pow(upper_ / lower_, probability) : lower_ + probability * (upper_ - lower_);
    return std::clamp(value, lower_, upper_);
  }
  const double share = std::clamp(cut_below_ + probability * (1 - cut_below_ - cut_above_), last_tail, 1 - last_tail);
  return std::clamp(with_whole([&](const auto& whole) { return math::quantile(whole, share); }), lower_, upper_);
}

double Distribution::likely_quantile(double probability) const {
  return quantile(std::clamp(probability, is_cut_below() ? 0 : unlikely_tail, is_cut_above() ? 1 : 1 - unlikely_tail));
}

double Distribution::cdf(double value) const {
  if (value <= lower_ || value >= upper_) {
    return value <= lower_ ? 0 : 1;
  }
  if (is_logarithmic()) {
    return std::log(value / lower_) / std::log(upper_ / lower_);
  }
  if (is_flat()) {
    return (value - lower_) / (upper_ - lower_);
  }
  const double share = with_whole([&](const auto& whole) { return math::cdf(whole, value); });
  return std::clamp((share - cut_below_) / (1 - cut_below_ - cut_above_), 0.0, 1.0);
}

double Distribution::density(double value) const {
  if (value < lower_ || value > upper_ || std::isinf(value)) {
    return 0;
  }
  if (is_flat()) {
    return 1 / (is_logarithmic() ? value * std::log(upper_ / lower_) : upper_ - lower_);
  }
  return with_whole([&](const auto& whole) { return math::pdf(whole, value); }) / (1 - cut_below_ - cut_above_);
}

double Distribution::score(double value) const {
  if (family_ == Family::normal) {
    return (value - mean_) / std_;
  }
  return normal_quantile(cut_below_ + (1 - cut_below_ - cut_above_) * cdf(value));
}

std::string Distribution::description() const {
  const std::string& name = family_names()[static_cast<int>(family_)];
  if (is_flat()) {
    return fmt::format("{} from {:g} to {:g}", name, lower_, upper_);
  }
  return fmt::format("{} with mean {:g} and std {:g}{}{}", name, mean_, std_,
                     cut_below_ > 0 ? fmt::format(", at least {:g}", lower_) : "",
                     cut_above_ > 0 ? fmt::format(", at most {:g}", upper_) : "");
}

const std::vector<std::string>& family_names() {
  static const std::vector<std::string> names{"uniform", "log-uniform", "normal", "lognormal", "weibull", "gamma"};
  return names;
}

Distribution::Family family_named(std::string_view name) {
  const auto found = std::ranges::find(family_names(), name);
  if (found == family_names().end()) {
    throw std::invalid_argument(fmt::format("there is no distribution \"{}\"", name));
  }
  return static_cast<Distribution::Family>(found - family_names().begin());
}

double normal_cdf(double score) {
  return std::erfc(-score / std::numbers::sqrt2) / 2;
}

double normal_quantile(double probability) {
  return math::quantile(math::normal_distribution<double, InDoubles>(),
                        std::clamp(probability, last_tail, 1 - last_tail));
}

}  // namespace mesofit::stochastic
