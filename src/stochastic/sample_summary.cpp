#include "stochastic/sample_summary.hpp"

#include <Eigen/Core>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/non_central_t.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>

#include "stochastic/distribution.hpp"

namespace mesofit::stochastic {
namespace {

/// Beyond each confidence limit, and below the characteristic value.
constexpr double five_percent = 0.05;
constexpr int least_for_order_statistics = 59;

double sample_std(const Eigen::ArrayXd& values) {
  return std::sqrt((values - values.mean()).square().sum() / static_cast<double>(values.size() - 1));
}

Estimated mean_with_limits(const Eigen::ArrayXd& values) {
  const auto n = static_cast<double>(values.size());
  const double margin = quantile(boost::math::students_t(n - 1), 1 - five_percent) * sample_std(values) / std::sqrt(n);
  return {values.mean(), {values.mean() - margin, values.mean() + margin}};
}

Estimated std_with_limits(const Eigen::ArrayXd& sorted) {
  const auto n = static_cast<double>(sorted.size());
  const double std = sample_std(sorted);
  const double z = normal_quantile(1 - five_percent);
  const auto trimmed = static_cast<Eigen::Index>(n > 5 ? n / (2 * std::sqrt(n - 4)) : 0);
  const double centre = sorted.segment(trimmed, sorted.size() - 2 * trimmed).mean();
  const double kurtosis = n * ((sorted - centre) / std).square().square().sum() / ((n - 1) * (n - 1));

  // log(c s^2) is near normal, with this standard error.
  const double c = n / (n - z);
  const double error = c * std::sqrt((kurtosis - (n - 3) / n) / (n - 1));
  return {std, {std * std::sqrt(c * std::exp(-z * error)), std * std::sqrt(c * std::exp(z * error))}};
}

Estimated characteristic_of_normal(const Eigen::ArrayXd& values) {
  const auto n = static_cast<double>(values.size());
  const double z = normal_quantile(1 - five_percent);
  const boost::math::non_central_t factor(n - 1, z * std::sqrt(n));
  const auto below_mean = [&](double k) { return values.mean() - k * sample_std(values); };
  return {below_mean(z),
          {below_mean(quantile(factor, 1 - five_percent) / std::sqrt(n)),
           below_mean(quantile(factor, five_percent) / std::sqrt(n))}};
}

/// The number of values below the quantile is binomial, whatever their distribution.
Estimated characteristic_by_order(std::span<const double> sorted) {
  const boost::math::binomial below(static_cast<double>(sorted.size()), five_percent);
  // Boost rounds these two outward.
  const auto low = static_cast<std::size_t>(quantile(below, five_percent));
  const auto high = static_cast<std::size_t>(quantile(below, 1 - five_percent));
  return {quantile_of_sorted(sorted, five_percent), {sorted[low], sorted[high]}};
}

}  // namespace

double quantile_of_sorted(std::span<const double> sorted, double probability) {
  const auto n = static_cast<double>(sorted.size());
  const double place = std::clamp((n + 1.0 / 3) * probability - 2.0 / 3, 0.0, n - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - std::floor(place));
}

SampleSummary summarise_sample(std::vector<double> values) {
  std::ranges::sort(values);
  SampleSummary summary{.count = static_cast<int>(values.size()),
                        .characteristic_from = "order statistics",
                        .min = values.front(),
                        .median = quantile_of_sorted(values, 0.5),
                        .max = values.back()};
  if (summary.min == summary.max) {
    summary.mean = summary.characteristic = {summary.min, {summary.min, summary.min}};
    return summary;
  }

  const Eigen::ArrayXd sorted = Eigen::ArrayXd::Map(values.data(), summary.count);
  summary.mean = mean_with_limits(sorted);
  summary.std = std_with_limits(sorted);
  if (summary.count >= least_for_order_statistics) {
    summary.characteristic = characteristic_by_order(values);
  } else if (summary.min > 0 && sample_std(sorted.log()) * std::exp(sorted.log().mean()) < summary.std.value) {
    const Estimated logarithm = characteristic_of_normal(sorted.log());
    summary.characteristic = {std::exp(logarithm.value),
                              {std::exp(logarithm.limits[0]), std::exp(logarithm.limits[1])}};
    summary.characteristic_from = "lognormal";
  } else {
    summary.characteristic = characteristic_of_normal(sorted);
    summary.characteristic_from = "normal";
  }
  return summary;
}

double count_needed(const SampleSummary& summary, double tolerance) {
  const auto further_limit = [](const Estimated& estimated) {
    return std::max(estimated.limits[1] - estimated.value, estimated.value - estimated.limits[0]);
  };
  const double widest = std::max(further_limit(summary.mean), further_limit(summary.characteristic));
  return widest == 0 ? 1 : std::ceil(summary.count * std::pow(widest / tolerance, 2));
}

}  // namespace mesofit::stochastic
