#include "inference/plausibility.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "inference/row_residuals.hpp"
#include "networks/standardisation.hpp"
#include "search/levenberg_marquardt.hpp"

namespace mesofit::inference {
namespace {

constexpr int candidate_count = 256;
/// More held-out curves than this would not move the limit.
constexpr std::size_t most_calibration_curves = 1000;

/// Finds the nearest curve of `model` by Levenberg-Marquardt descents from the nearest candidates. The cost is the
/// squared distance plus the penalty of CutPrior::fenced. The points are in the own cube of `prior`.
search::LevenbergMarquardtSummary nearest_on(const RowFunction& model, const CutPrior& prior,
                                             const Eigen::VectorXd& curve, const Eigen::VectorXd& scales,
                                             const Eigen::MatrixXd& candidates,
                                             const Eigen::MatrixXd& candidate_curves) {
  constexpr int descents = 2;
  const search::LevenbergMarquardtOptions options = {.max_iterations = 15, .cost_tolerance = 1e-3};

  const Eigen::VectorXd factors = scales.cwiseInverse() / std::sqrt(static_cast<double>(scales.size()));
  const auto deviations = [&](const Eigen::MatrixXd& curves) -> Eigen::MatrixXd {
    return (curves.rowwise() - curve.transpose()) * factors.asDiagonal();
  };
  const search::BatchResiduals residuals = row_residuals([&](const Eigen::MatrixXd& own_points) {
    const Eigen::MatrixXd points = prior.from_own(own_points);
    return prior.fenced(deviations(model(points)), points, 1);
  });

  Eigen::VectorXd candidate_costs = deviations(candidate_curves).rowwise().squaredNorm();
  search::LevenbergMarquardtSummary nearest;
  for (int descent = 0; descent < std::min<Eigen::Index>(descents, candidates.rows()); ++descent) {
    int start = 0;
    candidate_costs.minCoeff(&start);
    candidate_costs[start] = candidate_costs.maxCoeff();
    search::LevenbergMarquardtSummary found =
        search::levenberg_marquardt(residuals, candidates.row(start).transpose(), options);
    if (descent == 0 || found.cost < nearest.cost) {
      nearest = std::move(found);
    }
  }
  return nearest;
}

/// A limit that a new distance exceeds with a probability of 1 % at most. As in conformal prediction, the order
/// statistic of rank ceil(0.99 (n + 1)) gives that for n >= 99 exchangeable distances. The limit is also never below
/// the mean plus three standard deviations, which makes up for fewer.
double rare_distance(const std::vector<double>& sorted) {
  const int count = static_cast<int>(sorted.size());
  const int rank = std::min(count, static_cast<int>(std::ceil(0.99 * (count + 1))));
  const Eigen::VectorXd distances = Eigen::VectorXd::Map(sorted.data(), count);
  return std::max(sorted[rank - 1], distances.mean() + 3 * networks::column_std(distances)[0]);
}

/// The length of the sum of scatter and bias, by the law of cosines. Both lie along a few smooth shapes, so they are
/// taken to be partly aligned, with `alignment` as the cosine of their angle.
double combined_distance(double scatter, double bias) {
  constexpr double alignment = 0.25;
  return std::sqrt(scatter * scatter + 2 * alignment * scatter * bias + bias * bias);
}

}  // namespace

PlausibilityTest::PlausibilityTest(const ForwardModel& forward, const Simulations& simulations,
                                   const Eigen::VectorXd& noise, const std::vector<networks::Fold>& folds,
                                   double tolerated_bias, Seed seed, const Watch& watch)
    : curve_sizes_(simulations.curve_sizes),
      tolerated_bias_(tolerated_bias),
      variances_(noise.cwiseAbs2() + networks::column_rms(simulations.curves - forward.held_out_curves()).cwiseAbs2()),
      candidates_(forward.prior().to_own(forward.prior().draw(candidate_count, derive_seed(seed, "candidates")))),
      candidate_curves_(forward.mean(forward.prior().from_own(candidates_))) {
  if (curve_sizes_.empty()) {
    curve_sizes_.push_back(static_cast<int>(noise.size()));
  }

  Random random(derive_seed(seed, "noise"));
  std::vector<double> distances;
  for (int fold = 0; fold < static_cast<int>(folds.size()); ++fold) {
    const RowFunction model = [&](const Eigen::MatrixXd& points) { return forward.mean_without(fold, points); };
    const std::vector<int>& rows = folds[fold].held_out;
    const std::size_t count = std::min(rows.size(), 1 + most_calibration_curves / folds.size());
    for (std::size_t index = 0; index < count; ++index) {
      watch(static_cast<double>(fold) / static_cast<double>(folds.size()));
      Eigen::VectorXd curve = simulations.curves.row(rows[index]).transpose();
      for (int point = 0; point < curve.size(); ++point) {
        curve[point] += noise[point] * random.normal();
      }
      distances.push_back(
          std::sqrt(nearest_on(model, forward.prior(), curve, scales_for(curve), candidates_, candidate_curves_).cost));
    }
  }

  std::ranges::sort(distances);
  typical_distance_ = distances[distances.size() / 2];
  rare_distance_ = rare_distance(distances);
}

Plausibility PlausibilityTest::judge(const ForwardModel& forward, const Eigen::VectorXd& curve) const {
  const RowFunction model = [&](const Eigen::MatrixXd& points) { return forward.mean(points); };
  const Eigen::VectorXd scales = scales_for(curve);
  const search::LevenbergMarquardtSummary nearest =
      nearest_on(model, forward.prior(), curve, scales, candidates_, candidate_curves_);

  Plausibility result;
  result.distance = std::sqrt(nearest.cost);
  result.typical_distance = typical_distance_;
  result.limit = combined_distance(rare_distance_, networks::column_rms(bias_for(curve).cwiseQuotient(scales))[0]);
  result.outside_model = result.distance > result.limit;
  result.nearest_point = forward.prior().from_own(nearest.best.transpose()).transpose();

  const Eigen::VectorXd deviations =
      (curve - model(result.nearest_point.transpose()).transpose()).cwiseQuotient(scales);
  deviations.cwiseAbs().maxCoeff(&result.worst_index);
  result.worst_deviation = deviations[result.worst_index];
  return result;
}

Eigen::VectorXd PlausibilityTest::bias_for(const Eigen::VectorXd& curve) const {
  Eigen::VectorXd bias(curve.size());
  int first = 0;
  for (const int size : curve_sizes_) {
    bias.segment(first, size).setConstant(tolerated_bias_ * curve.segment(first, size).cwiseAbs().maxCoeff());
    first += size;
  }
  return bias;
}

Eigen::VectorXd PlausibilityTest::scales_for(const Eigen::VectorXd& curve) const {
  return (variances_ + bias_for(curve).cwiseAbs2()).cwiseSqrt();
}

// Even a model that counts as exact is allowed a little. One whose error is unknown may be as far off as the poorer
// laws for concrete are.
double tolerated_bias_for(ModelError error) {
  return error ? std::max(0.03, 2 * *error) : 0.08;
}

Plausibility judge_near_mode(const Predictor& predictor, const Mode& mode, double tolerated_bias) {
  const Observed& observed = mode.likelihood.observed();
  const Eigen::Index size = observed.values.size();
  const Eigen::ArrayXd variances =
      ErrorCovariance(observed, mode.likelihood.local(), mode.likelihood.budget().specimens).in_case({}).diagonal();
  Eigen::ArrayXd bias(size);
  std::ranges::transform(observed.readings, bias.begin(),
                         [&](const Reading& own) { return tolerated_bias * own.peak; });
  const Eigen::VectorXd scales = (variances + bias.square()).sqrt();

  const CutPrior& prior = predictor.cut_prior();
  const Eigen::MatrixXd starts = predictor.points_at(mode.scores.transpose());
  const RowFunction model = [&](const Eigen::MatrixXd& points) { return predictor.at(points); };
  const search::LevenbergMarquardtSummary nearest =
      nearest_on(model, prior, observed.values, scales, prior.to_own(starts), model(starts));

  Plausibility result{.distance = std::sqrt(nearest.cost),
                      .typical_distance = std::sqrt((variances / scales.array().square()).mean()),
                      .nearest_point = prior.from_own(nearest.best.transpose()).transpose()};
  // The root mean square of n normal values scatters by 1 / sqrt(2 n) of itself, and this allows three times that.
  result.limit = combined_distance(result.typical_distance * (1 + 3 / std::sqrt(2 * size)),
                                   networks::column_rms(bias / scales.array())[0]);
  result.outside_model = result.distance > result.limit;
  const Eigen::VectorXd deviations =
      (observed.values - model(result.nearest_point.transpose()).transpose()).cwiseQuotient(scales);
  int worst = 0;
  deviations.cwiseAbs().maxCoeff(&worst);
  result.worst_index = observed.readings[worst].point;
  result.worst_deviation = deviations[worst];
  return result;
}

}  // namespace mesofit::inference
