#include "inference/error_covariance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace mesofit::inference {

ErrorCovariance::ErrorCovariance(const Observed& observed, const LocalModel& local, const SpecimenScatter& scatter)
    : readings_(observed.readings), noise_(readings_.size()), network_(local.errors.network) {
  for (int i = 0; i < noise_.size(); ++i) {
    noise_[i] = std::pow(readings_[i].noise, 2) / readings_[i].specimens;
    if (readings_[i].peak > 0) {
      int& highest = peaks_.try_emplace(readings_[i].series, i).first->second;
      highest = std::abs(observed.values[i]) > std::abs(observed.values[highest]) ? i : highest;
    }
  }
  false_starts_.setZero(noise_.size(), noise_.size());
  // Where one test has means of unequal numbers of specimens, the fewer are taken to be among the others.
  specimens_ = scatter.covariance(observed, local)
                   .cwiseQuotient(Eigen::MatrixXd::NullaryExpr(noise_.size(), noise_.size(), [&](auto i, auto j) {
                     return static_cast<double>(std::max(readings_[i].specimens, readings_[j].specimens));
                   }));
  if (network_.size() == 0) {
    network_.setZero(noise_.size(), noise_.size());
  }
  std::ranges::transform(error_lengths, smooth_.begin(),
                         [&](double length) { return smooth_covariance(readings_, length); });
  compare_tests(local.effects, scatter.of_parameters);
}

double ErrorCovariance::sensitivity_of_peaks(const Eigen::MatrixXd& effects) const {
  double mean_square = 0;
  for (const auto& [series, highest] : peaks_) {
    mean_square += (effects.row(highest) / readings_[highest].peak).squaredNorm() / static_cast<double>(peaks_.size());
  }
  return std::max(std::sqrt(mean_square), least_sensitivity_of_peaks);
}

void ErrorCovariance::compare_tests(const Eigen::MatrixXd& effects, const Eigen::VectorXd& scatter) {
  const Eigen::VectorXd variances = noise_ + specimens_.diagonal() + network_.diagonal();
  // For each test, the effects on its own readings alone.
  std::map<int, Eigen::MatrixXd> of_test;
  Eigen::MatrixXd of_all = Eigen::MatrixXd::Zero(effects.rows(), effects.cols());
  for (int i = 0; i < effects.rows(); ++i) {
    if (const int test = readings_[i].test; test != MeasuredSeries::no_test) {
      of_test.try_emplace(test, Eigen::MatrixXd::Zero(effects.rows(), effects.cols())).first->second.row(i) =
          of_all.row(i) = effects.row(i);
    }
  }
  const auto information = [&](const Eigen::MatrixXd& own) -> Eigen::VectorXd {
    return own.cwiseAbs2().transpose() * variances.cwiseInverse();
  };
  const Eigen::VectorXd total = information(of_all).cwiseMax(std::numeric_limits<double>::min());
  Eigen::VectorXd squares = Eigen::VectorXd::Ones(effects.cols());
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(effects.rows(), effects.rows());
  Eigen::MatrixXd weighted = Eigen::MatrixXd::Zero(effects.rows(), effects.cols());
  for (const auto& [test, own] : of_test) {
    const Eigen::VectorXd weights = information(own).cwiseQuotient(total);
    const Eigen::MatrixXd difference = own - of_all * weights.asDiagonal();
    covariance.noalias() += difference * difference.transpose();
    squares += weights.cwiseAbs2();
    weighted += own * weights.asDiagonal();
  }
  if (!scatter.isZero(0)) {
    with_mean_deviation_ = weighted * scatter.cwiseAbs2().asDiagonal();
    for (int i = 0; const Reading& reading : readings_) {
      with_mean_deviation_.row(i++) /= reading.specimens;
    }
  }
  const double sensitivity = sensitivity_of_peaks(effects);
  spread_of_new_test_ = squares.cwiseSqrt() / sensitivity;
  if (of_test.size() > 1) {
    between_tests_ = covariance / (sensitivity * sensitivity);
  }
}

Eigen::MatrixXd ErrorCovariance::false_start_of(int series) const {
  // A curve that hardens has its peak at the end.
  constexpr double longest_start = 0.4;
  Eigen::VectorXd sizes = Eigen::VectorXd::Zero(noise_.size());
  if (const auto highest = peaks_.find(series); highest != peaks_.end()) {
    const double end = std::min(readings_[highest->second].along, longest_start);
    for (int i = 0; i < sizes.size(); ++i) {
      if (readings_[i].series == series && readings_[i].along < end) {
        sizes[i] = false_start.size * (1 - readings_[i].along / end);
      }
    }
  }
  return sizes.asDiagonal() * smooth_[1] * sizes.asDiagonal();
}

Eigen::MatrixXd ErrorCovariance::in_case(const ErrorCase& error) const {
  // Keeps it positive definite where there is next to no noise.
  constexpr double jitter = 1e-12;
  Eigen::MatrixXd covariance = specimens_ + false_starts_ + network_;
  if (error.along_curve > 0) {
    covariance += std::pow(error.along_curve, 2) *
                  smooth_[std::ranges::find(error_lengths, error.length) - error_lengths.begin()];
  }
  if (error.between_tests > 0 && has_several_tests()) {
    // The second term stands for what the slopes leave out, which is of the order of the deviation's square.
    covariance += std::pow(error.between_tests, 2) * between_tests_ + std::pow(error.between_tests, 4) * smooth_[0];
  }
  for (int i = 0; i < noise_.size(); ++i) {
    const double factor = readings_[i].points_of_curve > 1 ? error.noise_factor : 1;
    covariance(i, i) = (1 + jitter) * covariance(i, i) + factor * factor * noise_[i];
  }
  return covariance;
}

Eigen::VectorXd ErrorCovariance::distrust_of_detail(const ErrorCase& error) const {
  constexpr double trusted_points = 30;
  Eigen::VectorXd variances = Eigen::VectorXd::Zero(noise_.size());
  for (int i = 0; i < noise_.size(); ++i) {
    if (const Reading& reading = readings_[i]; reading.points_of_curve > 1) {
      const double of_error = std::pow(error.along_curve * reading.peak, 2);
      const double of_noise = reading.points * std::pow(error.noise_factor, 2) * noise_[i];
      const double density = reading.points_of_curve / trusted_points;
      // Where the error is far smaller than the noise, further points still average the noise out.
      const double for_many_points = std::max(density - 1, 0.0) * std::min(of_noise, 4 * of_error);
      const double for_little_noise = density * std::max(of_error / 2 - of_noise, 0.0);
      variances[i] = (for_many_points + for_little_noise) / reading.points;
    }
  }
  return variances;
}

ErrorShares ErrorCovariance::shares(const std::vector<ErrorCase>& cases) const {
  const auto mean_square = [&](double ErrorCase::*size) {
    double sum = 0;
    for (const ErrorCase& error : cases) {
      sum += error.probability * std::pow(error.*size, 2);
    }
    return sum;
  };
  const auto over_peak = [&](const auto& variance_of) {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < noise_.size(); ++i) {
      if (readings_[i].peak > 0) {
        sum += variance_of(i) / std::pow(readings_[i].peak, 2);
        ++count;
      }
    }
    return std::sqrt(sum / std::max(count, 1));
  };
  const double noise_factor = mean_square(&ErrorCase::noise_factor);
  const double between_tests = mean_square(&ErrorCase::between_tests);
  return {
      .noise = over_peak([&](int i) { return noise_factor * readings_[i].points * std::pow(readings_[i].noise, 2); }),
      .specimens = over_peak([&](int i) { return readings_[i].specimens * specimens_(i, i); }),
      .along_curves = std::sqrt(mean_square(&ErrorCase::along_curve)),
      .between_tests = over_peak([&](int i) { return has_several_tests() ? between_tests * between_tests_(i, i) : 0; }),
      .network = over_peak([&](int i) { return network_(i, i); })};
}

ErrorCovariance ErrorCovariance::without_network() const {
  ErrorCovariance rest = *this;
  rest.network_.setZero();
  return rest;
}

}  // namespace mesofit::inference
