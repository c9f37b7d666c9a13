#include "inference/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <numeric>
#include <utility>

#include "algebra/qr.hpp"
#include "algebra/solve.hpp"
#include "networks/dense_algebra.hpp"

namespace mesofit::inference {
namespace {

double log_height_of(const Eigen::MatrixXd& lower) {
  return -lower.diagonal().array().log().sum() - static_cast<double>(lower.rows()) * std::log(2 * std::numbers::pi) / 2;
}

double log_of_sum(const Eigen::VectorXd& logarithms) {
  const double largest = logarithms.maxCoeff();
  return largest + std::log((logarithms.array() - largest).exp().sum());
}

/// Bayesian linear regression of some readings on the step, for one covariance L L' of theirs. The least-squares
/// problem
///
///     [ L^-1 slopes  ]          [ L^-1 (y - m)     ]
///     [ prior slopes ] step  =  [ -prior residuals ]
///
/// is factorised as Q R together with its right side. R then has the root of the posterior's precision, and in its last
/// corner the root of the least sum of squares.
class LinearPosterior {
 public:
  LinearPosterior(const Eigen::MatrixXd& covariance, const Eigen::VectorXd& values, const LocalModel& local,
                  const std::vector<int>& readings)
      : lower_(networks::Cholesky(covariance(readings, readings)).lower()), dimensions_(local.slopes.cols()) {
    Eigen::MatrixXd data(readings.size(), dimensions_ + 1);
    data << local.slopes(readings, Eigen::indexing::all), (values - local.readings)(readings);
    Eigen::MatrixXd system(data.rows() + local.prior_slopes.rows(), data.cols());
    system << algebra::solve_lower(lower_, data), local.prior_slopes, -local.prior_residuals;
    triangle_ = algebra::Qr(system).r();
  }

  [[nodiscard]] const Eigen::MatrixXd& lower() const { return lower_; }

  /// But for the prior's own constant.
  [[nodiscard]] double log_evidence() const {
    return log_height_of(lower_) - triangle_.diagonal().head(dimensions_).array().abs().log().sum() -
           std::pow(triangle_(dimensions_, dimensions_), 2) / 2;
  }

  [[nodiscard]] stochastic::WeightedNormal normal(double weight) const {
    const Eigen::MatrixXd factor = algebra::solve_lower(triangle_.topLeftCorner(dimensions_, dimensions_).transpose(),
                                                        Eigen::MatrixXd::Identity(dimensions_, dimensions_))
                                       .transpose();
    return {weight, factor * triangle_.col(dimensions_).head(dimensions_), factor};
  }

 private:
  Eigen::MatrixXd lower_;
  Eigen::Index dimensions_;
  Eigen::MatrixXd triangle_;
};

double log_odds_of_false_start() {
  return std::log(false_start.probability / (1 - false_start.probability));
}

std::vector<int> all_readings(const Observed& observed) {
  std::vector<int> readings(observed.readings.size());
  std::iota(readings.begin(), readings.end(), 0);
  return readings;
}

/// Systematic resampling, with as many draws as give no more than `most` different cases.
std::vector<ErrorCase> sampled_cases(const std::vector<ErrorCase>& cases, int most) {
  constexpr int most_draws = 1000;
  std::vector<ErrorCase> best;
  for (int draws = most; draws < most_draws; draws += 1 + draws / 4) {
    std::vector<ErrorCase> sampled;
    double sum = 0.5;
    for (ErrorCase error : cases) {
      const double before = std::floor(sum);
      sum += draws * error.probability;
      error.probability = (std::floor(sum) - before) / draws;
      if (error.probability > 0) {
        sampled.push_back(error);
      }
    }
    if (std::ssize(sampled) <= most) {
      best = sampled;
    }
  }
  return best;
}

}  // namespace

Likelihood::Likelihood(Observed observed, LocalModel local, const SpecimenScatter& scatter, ModelError error,
                       int most_cases)
    : observed_(std::move(observed)), local_(std::move(local)), covariance_(observed_, local_, scatter) {
  local_.deviated = nullptr;
  const std::vector<PossibleSize> factors = likely_noise_factors(error);
  const std::vector<int> false_starts = error == 0 ? std::vector<int>() : allow_for_false_starts(error, factors[0]);
  prior_cases_ =
      prior_cases(error, covariance_.has_several_tests(), false_starts.empty() ? factors : likely_noise_factors(error));
  const std::vector<int> readings = all_readings(observed_);
  const Eigen::VectorXd evidences = log_evidences(local_, readings);
  const double total = log_of_sum(evidences) + static_cast<double>(false_starts.size()) * log_odds_of_false_start();
  // For data that are absurdly far off, the logarithms are so large that the sum's is rounded to the largest.
  const Eigen::ArrayXd weights = (evidences.array() - evidences.maxCoeff()).exp();
  std::vector<ErrorCase> cases = prior_cases_;
  for (int i = 0; i < weights.size(); ++i) {
    cases[i].probability = weights[i] / weights.sum();
  }
  budget_ = {covariance_.shares(cases),        cases,  covariance_.has_several_tests(), false_starts,
             covariance_.spread_of_new_test(), scatter};

  kept_ = sampled_cases(cases, most_cases);
  const Eigen::Index size = observed_.values.size();
  whitenings_.resize(size, size * std::ssize(kept_));
  log_heights_.resize(std::ssize(kept_));
  Eigen::MatrixXd roots(whitenings_.cols(), size);
  for (int i = 0; const ErrorCase& own : kept_) {
    const LinearPosterior linear(distrusting_covariance(covariance_, own), observed_.values, local_, readings);
    const Eigen::MatrixXd inverse = algebra::solve_lower(linear.lower(), Eigen::MatrixXd::Identity(size, size));
    normals_.push_back(linear.normal(own.probability));
    whitenings_.middleCols(i * size, size) = inverse.transpose();
    roots.middleRows(i * size, size) = std::sqrt(own.probability) * inverse;
    log_heights_[i++] = std::log(own.probability) + total - linear.log_evidence() + log_height_of(linear.lower());
  }
  Eigen::MatrixXd precision = networks::gram_matrix(roots);
  precision.diagonal() *= 1 + 1e-12;
  whitening_ = networks::Cholesky(precision).lower();
}

Eigen::MatrixXd Likelihood::distrusting_covariance(const ErrorCovariance& parts, const ErrorCase& error) const {
  Eigen::MatrixXd covariance = parts.in_case(error);
  covariance.diagonal() += covariance_.distrust_of_detail(error);
  return covariance;
}

Eigen::VectorXd Likelihood::log_evidences(const LocalModel& local, const std::vector<int>& readings) const {
  Eigen::VectorXd evidences(prior_cases_.size());
  std::ranges::transform(prior_cases_, evidences.begin(), [&](const ErrorCase& error) {
    return std::log(error.probability) +
           LinearPosterior(covariance_.in_case(error), observed_.values, local, readings).log_evidence();
  });
  return evidences;
}

double Likelihood::rough_log_evidence(ModelError error, PossibleSize noise_factor, const Eigen::MatrixXd& added) const {
  std::vector<ErrorCase> cases = prior_cases(error, covariance_.has_several_tests(), {noise_factor});
  std::erase_if(cases, [largest = cases.back().between_tests](const ErrorCase& own) {
    return own.length != error_lengths[0] || own.between_tests != largest;
  });
  Eigen::VectorXd evidences(cases.size());
  std::ranges::transform(cases, evidences.begin(), [&](const ErrorCase& own) {
    Eigen::MatrixXd covariance = covariance_.in_case(own);
    if (added.size() > 0) {
      covariance += added;
    }
    return std::log(own.probability) +
           LinearPosterior(covariance, observed_.values, local_, all_readings(observed_)).log_evidence();
  });
  return log_of_sum(evidences);
}

// The search ends at a factor that is unlikely, and explains the data no better than the one before.
std::vector<PossibleSize> Likelihood::likely_noise_factors(ModelError error) const {
  const double least = std::log(0.02);
  std::multimap<double, PossibleSize, std::greater<>> by_evidence;
  for (double before = -HUGE_VAL; const PossibleSize& factor : prior_of_noise_factors()) {
    const double evidence = rough_log_evidence(error, factor);
    by_evidence.emplace(std::isnan(evidence) ? -HUGE_VAL : evidence, factor);
    const double of_data = evidence - std::log(factor.probability);
    if (std::exchange(before, of_data) >= of_data && evidence < by_evidence.begin()->first + least) {
      break;
    }
  }
  std::vector<PossibleSize> factors;
  for (const auto& [evidence, factor] : by_evidence) {
    if (evidence >= by_evidence.begin()->first + least) {
      factors.push_back(factor);
    }
  }
  return factors;
}

std::vector<int> Likelihood::allow_for_false_starts(ModelError error, PossibleSize noise_factor) {
  constexpr double telling_residual = 3;
  const Eigen::ArrayXd noise = covariance_.in_case({.noise_factor = noise_factor.size}).diagonal().cwiseSqrt();
  const Eigen::Array<bool, Eigen::Dynamic, 1> is_far =
      (observed_.values - local_.readings).array().abs() > telling_residual * noise;
  std::vector<int> found;
  for (int series = 0; !observed_.readings.empty() && series <= observed_.readings.back().series; ++series) {
    const Eigen::MatrixXd start = covariance_.false_start_of(series);
    if ((is_far && start.diagonal().array() > 0).any() &&
        rough_log_evidence(error, noise_factor, start) + log_odds_of_false_start() >
            rough_log_evidence(error, noise_factor)) {
      covariance_.allow_for(start);
      found.push_back(series);
    }
  }
  return found;
}

Eigen::VectorXd Likelihood::log_density(const Eigen::MatrixXd& readings) const {
  const Eigen::Index size = observed_.values.size();
  const Eigen::MatrixXd whitened = networks::product_of(readings.rowwise() - observed_.values.transpose(), whitenings_);
  Eigen::ArrayXXd terms = log_heights_.replicate(readings.rows(), 1);
  for (Eigen::Index column = 0; column < whitened.cols(); ++column) {
    terms.col(column / size) -= whitened.col(column).array().square() / 2;
  }
  const Eigen::ArrayXd largest = terms.rowwise().maxCoeff();
  const Eigen::ArrayXXd shares = (terms.colwise() - largest).exp();
  return readings.array().isFinite().rowwise().all().select(largest + shares.rowwise().sum().log(), -HUGE_VAL);
}

Eigen::MatrixXd Likelihood::residuals(const Eigen::MatrixXd& readings) const {
  return (readings.rowwise() - observed_.values.transpose()) * whitening_;
}

double Likelihood::widening_by_network() const {
  const ErrorCovariance rest = covariance_.without_network();
  Eigen::ArrayXd per_peak(observed_.values.size());
  std::ranges::transform(observed_.readings, per_peak.begin(),
                         [](const Reading& reading) { return reading.peak > 0 ? std::pow(reading.peak, -2) : 0; });
  const auto size_of = [&](const Eigen::MatrixXd& covariance) {
    return std::sqrt((covariance.diagonal().array() * per_peak).sum() + std::numeric_limits<double>::min());
  };
  Eigen::ArrayXd of_parameters = Eigen::ArrayXd::Zero(local_.slopes.cols());
  double of_curves = 0;
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    const LinearPosterior without(distrusting_covariance(rest, kept_[i]), observed_.values, local_,
                                  all_readings(observed_));
    const Eigen::ArrayXd ratios =
        normals_[i].factor.rowwise().norm().array() / without.normal(1).factor.rowwise().norm().array();
    of_parameters += kept_[i].probability * ratios.log();
    of_curves +=
        kept_[i].probability * std::log(size_of(covariance_.in_case(kept_[i])) / size_of(rest.in_case(kept_[i])));
  }
  return std::exp(std::max(of_parameters.maxCoeff(), of_curves));
}

double Likelihood::evidence_from_network() const {
  Likelihood rest = *this;
  rest.covariance_ = covariance_.without_network();
  const std::vector<int> readings = all_readings(observed_);
  return std::abs(log_of_sum(log_evidences(local_, readings)) - log_of_sum(rest.log_evidences(local_, readings)));
}

// The density of a part given the rest is the evidence of all over that of the rest.
double Likelihood::cross_validation(const LocalModel& whole) const {
  constexpr int quarters = 4;
  const auto fold_of = [&](int index) {
    const Reading& reading = observed_.readings[index];
    const bool is_whole_test = covariance_.has_several_tests() || reading.test == MeasuredSeries::no_test;
    return is_whole_test ? reading.test : std::min(static_cast<int>(quarters * reading.along), quarters - 1);
  };
  const std::vector<int> readings = all_readings(observed_);
  std::map<int, std::vector<int>> rests;
  for (const int index : readings) {
    std::erase(rests.try_emplace(fold_of(index), readings).first->second, index);
  }
  const double of_all = log_of_sum(log_evidences(whole, readings));
  double sum = 0;
  for (const auto& [fold, rest] : rests) {
    sum += rest.empty() ? of_all : of_all - log_of_sum(log_evidences(whole, rest));
  }
  return sum;
}

}  // namespace mesofit::inference
