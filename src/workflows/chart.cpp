#include "workflows/chart.hpp"

#include <algorithm>
#include <cmath>

namespace mesofit::workflows {

double Chart::Axis::warped(double value) const {
  return is_logarithmic ? std::log(value) : knee > 0 ? std::asinh(value / knee) : value;
}

Chart::Chart(const std::vector<study::Parameter>& parameters) {
  constexpr double wide_ratio = 50;
  for (const study::Parameter& parameter : parameters) {
    const double low = std::min(parameter.prior.likely_quantile(0), parameter.value);
    const double high = std::max(parameter.prior.likely_quantile(1), parameter.value);
    axes_.push_back({low, high, parameter.prior.is_logarithmic() || (low > 0 && high > wide_ratio * low)});
  }
}

Chart Chart::by_magnitude() const {
  constexpr double finest_share = 1e-9;
  Chart chart = *this;
  for (Axis& axis : chart.axes_) {
    if (axis.low <= 0 && axis.high >= -(axis.high - axis.low) / 50) {
      axis.knee = finest_share * (axis.high - axis.low);
    }
  }
  return chart;
}

Chart Chart::around(std::span<const double> values) const {
  Chart chart = *this;
  for (int i = 0; i < dimensions(); ++i) {
    const Axis& whole = axes_[i];
    const double reach = std::max(std::abs(values[i]), whole.is_logarithmic ? 0 : 1e-10 * (whole.high - whole.low));
    chart.axes_[i] = {std::max(whole.low, values[i] - reach), std::min(whole.high, values[i] + reach)};
  }
  return chart;
}

std::vector<double> Chart::values_at(const Eigen::VectorXd& point) const {
  std::vector<double> values(axes_.size());
  for (int i = 0; i < dimensions(); ++i) {
    const Axis& axis = axes_[i];
    const double warped = std::lerp(axis.warped(axis.low), axis.warped(axis.high), point[i]);
    const double value = axis.is_logarithmic ? std::exp(warped)
                         : axis.knee > 0     ? axis.knee * std::sinh(warped)
                                             : warped;
    values[i] = point[i] <= 0 ? axis.low : point[i] >= 1 ? axis.high : std::clamp(value, axis.low, axis.high);
  }
  return values;
}

Eigen::VectorXd Chart::point_of(std::span<const double> values) const {
  Eigen::VectorXd point(dimensions());
  for (int i = 0; i < dimensions(); ++i) {
    const Axis& axis = axes_[i];
    point[i] = (axis.warped(std::clamp(values[i], axis.low, axis.high)) - axis.warped(axis.low)) /
               (axis.warped(axis.high) - axis.warped(axis.low));
  }
  return point;
}

Eigen::VectorXd Chart::slopes_at(std::span<const double> values) const {
  Eigen::VectorXd slopes(dimensions());
  for (int i = 0; i < dimensions(); ++i) {
    const Axis& axis = axes_[i];
    slopes[i] = (axis.warped(axis.high) - axis.warped(axis.low)) * (axis.is_logarithmic ? values[i]
                                                                    : axis.knee > 0 ? std::hypot(values[i], axis.knee)
                                                                                    : 1);
  }
  return slopes;
}

}  // namespace mesofit::workflows
