#include "inference/specimen_scatter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "algebra/solve.hpp"
#include "inference/model_error.hpp"

namespace mesofit::inference {
namespace {

constexpr double length_of_own_error = error_lengths[1];
constexpr std::array sizes_of_own_error{0.0, 0.003, 0.006, 0.012, 0.025, 0.05, 0.1};

/// A parameter does not scatter with this probability. Else its scatter is lognormal about 6 %: from 1 % for a modulus
/// to 30 % for the stress that fibres carry.
constexpr double chance_of_constant = 0.25;
/// With this probability no parameter scatters at all.
constexpr double chance_of_none = 0.4;

double draw_scatter(Random& random) {
  return random.uniform() < chance_of_constant ? 0 : std::min(0.06 * std::exp(random.normal()), 0.5);
}

Eigen::MatrixXd covariance_with_noise(const SpecimenScatter& scatter, const Observed& observed,
                                      const LocalModel& local) {
  Eigen::MatrixXd covariance = scatter.covariance(observed, local);
  for (int i = 0; const Reading& reading : observed.readings) {
    covariance(i, i) = (1 + 1e-12) * covariance(i, i) + reading.noise * reading.noise;
    ++i;
  }
  return covariance;
}

/// The likelihood of one test's differences r, for one size of the specimens' own error. With the covariance C of all
/// but the parameters' scatter W, and the effects G, it needs only A = G' C^-1 G and M = sum (G' C^-1 r) (G' C^-1 r)':
///
///     2 log L = that without scatter - freedom log det(I + W A W) + trace((I + W A W)^-1 W M W).
class Differences {
 public:
  Differences(const Replicates& replicates, const Eigen::MatrixXd& covariance, const Eigen::MatrixXd& effects)
      : freedom_(static_cast<double>(replicates.deviations.rows() - 1)) {
    const Eigen::MatrixXd lower = algebra::Cholesky(covariance(replicates.readings, replicates.readings)).lower();
    const Eigen::MatrixXd residuals = algebra::solve_lower(lower, replicates.deviations.transpose());
    const Eigen::MatrixXd whitened = algebra::solve_lower(lower, effects(replicates.readings, Eigen::indexing::all));
    without_scatter_ = -residuals.squaredNorm() / 2 - freedom_ * lower.diagonal().array().log().sum();
    information_ = whitened.transpose() * whitened;
    pulls_ = whitened.transpose() * residuals;
  }

  [[nodiscard]] double log_likelihood(const Eigen::VectorXd& scatter) const {
    Eigen::MatrixXd matrix = scatter.asDiagonal() * information_ * scatter.asDiagonal();
    matrix.diagonal() = (1 + 1e-12) * matrix.diagonal().array() + 1;
    const Eigen::MatrixXd lower = algebra::Cholesky(matrix).lower();
    return without_scatter_ - freedom_ * lower.diagonal().array().log().sum() +
           algebra::solve_lower(lower, scatter.asDiagonal() * pulls_).squaredNorm() / 2;
  }

 private:
  double freedom_;
  double without_scatter_ = 0;
  Eigen::MatrixXd information_;
  Eigen::MatrixXd pulls_;
};

/// By Metropolis steps that propose one size at a time, and then all at once, from their prior.
SpecimenScatter sample_scatter(const Observed& observed, const LocalModel& local, Seed seed) {
  constexpr int discarded = 100;
  constexpr int kept = 600;
  const Eigen::Index dimensions = local.effects.cols();
  std::array<std::vector<Differences>, sizes_of_own_error.size()> differences;
  for (std::size_t size = 0; size < differences.size(); ++size) {
    const Eigen::MatrixXd covariance =
        covariance_with_noise({.along_curve = sizes_of_own_error[size]}, observed, local);
    for (const Replicates& replicates : observed.replicates) {
      differences[size].emplace_back(replicates, covariance, local.effects);
    }
  }
  const auto log_likelihood = [&](const Eigen::VectorXd& scatter, int size) {
    double sum = 0;
    for (const Differences& own : differences[size]) {
      sum += own.log_likelihood(scatter);
    }
    return sum;
  };
  // The state without any scatter is so much likelier than a proposal for one parameter makes it.
  const double odds_of_none = 1 + chance_of_none / (1 - chance_of_none) / std::pow(chance_of_constant, dimensions);
  const auto log_odds = [&](const Eigen::VectorXd& scatter) { return scatter.isZero(0) ? std::log(odds_of_none) : 0; };

  Random random(seed);
  Eigen::VectorXd scatter = Eigen::VectorXd::Constant(dimensions, 0.05);
  int size = 0;
  double present = log_likelihood(scatter, size);
  const auto propose = [&](const Eigen::VectorXd& other, int other_size, double log_prior_ratio = 0) {
    if (const double own = log_likelihood(other, other_size);
        std::log(random.uniform()) < own - present + log_prior_ratio) {
      std::tie(scatter, size, present) = std::tuple(other, other_size, own);
    }
  };
  Eigen::MatrixXd draws(kept, dimensions);
  double squares = 0;
  for (int sweep = -discarded; sweep < kept; ++sweep) {
    for (int parameter = 0; parameter < dimensions; ++parameter) {
      Eigen::VectorXd other = scatter;
      other[parameter] = draw_scatter(random);
      propose(other, size, log_odds(other) - log_odds(scatter));
    }
    const bool is_none = random.uniform() < chance_of_none;
    propose(scatter.unaryExpr([&](double /*present*/) { return is_none ? 0 : draw_scatter(random); }), size);
    propose(scatter, random.uniform() < 0.4 ? 0 : random.index(sizes_of_own_error.size()));
    if (sweep >= 0) {
      draws.row(sweep) = scatter;
      squares += sizes_of_own_error[size] * sizes_of_own_error[size];
    }
  }
  for (auto column : draws.colwise()) {
    std::sort(column.begin(), column.end());
  }
  return {draws.colwise().norm() / std::sqrt(kept),
          draws(std::array{kept / 20, kept - 1 - kept / 20}, Eigen::indexing::all).transpose(),
          std::sqrt(squares / kept)};
}

/// `raw` without the part of each specimen's curve that is not linear in its deviation. The deviations are the
/// likeliest for the curves of `guess`.
Observed straightened(Observed raw, const Observed& guess, const LocalModel& local, const SpecimenScatter& scatter) {
  const Eigen::MatrixXd covariance = covariance_with_noise(scatter, raw, local);
  for (std::size_t index = 0; index < raw.replicates.size(); ++index) {
    const auto& [readings, differences] = guess.replicates[index];
    const Eigen::MatrixXd effects = local.effects(readings, Eigen::indexing::all);
    Eigen::MatrixXd deviations = differences * algebra::Cholesky(covariance(readings, readings)).inverse() * effects *
                                 scatter.of_parameters.cwiseAbs2().asDiagonal();
    Eigen::MatrixXd bend =
        (local.deviated(deviations).rowwise() - local.readings.transpose())(Eigen::indexing::all, readings);
    bend -= deviations * effects.transpose();
    bend = bend.array().isFinite().select(bend, 0);
    const Eigen::RowVectorXd mean = bend.colwise().mean();
    raw.values(readings) -= mean.transpose();
    raw.replicates[index].deviations -= bend.rowwise() - mean;
  }
  return raw;
}

}  // namespace

Eigen::MatrixXd SpecimenScatter::covariance(const Observed& observed, const LocalModel& local) const {
  const std::vector<Reading>& readings = observed.readings;
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(std::ssize(readings), std::ssize(readings));
  if (along_curve > 0) {
    sum = along_curve * along_curve * smooth_covariance(readings, length_of_own_error);
  }
  if (of_parameters.size() > 0) {
    sum += local.effects * of_parameters.cwiseAbs2().asDiagonal() * local.effects.transpose();
  }
  if (local.errors.scatter.size() > 0) {
    sum += local.errors.scatter;
  }
  // Each test has specimens of its own.
  return Eigen::MatrixXd::NullaryExpr(sum.rows(), sum.cols(), [&](Eigen::Index i, Eigen::Index j) {
    return readings[i].test == readings[j].test && readings[i].test != MeasuredSeries::no_test ? sum(i, j) : 0;
  });
}

SpecimenScatter learn_scatter(Observed& observed, const LocalModel& local, Seed seed) {
  constexpr int corrections = 3;
  if (observed.replicates.empty()) {
    return {};
  }
  SpecimenScatter scatter = sample_scatter(observed, local, seed);
  if (!local.deviated) {
    return scatter;
  }
  const Observed raw = observed;
  for (int correction = 0; correction < corrections; ++correction) {
    observed = straightened(raw, observed, local, scatter);
  }
  return sample_scatter(observed, local, seed);
}

}  // namespace mesofit::inference
