#include "analysis/fit/misfit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "analysis/compare/field_parts.hpp"
#include "analysis/compare/observations.hpp"
#include "analysis/compare/size_effect.hpp"

namespace mesofit::analysis {
namespace {

/// The model need go no further than the comparison points, and its peak would then be another.
void require_peak_within(const study::Comparison& comparison) {
  if (!comparison.data) {
    throw InputError(comparison.where, "fit.peaks needs a measured curve", "add one, or leave out fit.peaks");
  }
  const auto [low, high] = std::ranges::minmax(comparison.at);
  for (const labdata::MeasuredCurve& file : comparison.data->files) {
    if (const double x = file.centre.x[row_of_peak(file.centre)];
        !comparison.track && (x > high || x < std::min(low, 0.0))) {
      throw InputError(
          comparison.where,
          fmt::format("the peak of {} is at {} = {:.4g}, beyond the comparison points", file.file, comparison.x, x),
          "widen the range or the loading, or leave out fit.peaks");
    }
  }
}

}  // namespace

Misfit::Misfit(const study::Study& study)
    : study_(study), field_parts_(field_parts_of(study)), prior_(prior_of(study)), data_(measurement_of(study).values) {
  choose_peaks();
  const Eigen::Index size = data_.size() + std::ssize(peaks_);
  noise_.resize(size);
  noise_over_peak_.resize(size);
  weights_.resize(size);

  Eigen::Index first = 0;
  const auto add = [&](const study::Comparison& comparison, double unit, const std::vector<double>& weights) {
    const auto points = static_cast<int>(weights.size());
    const double share = comparison.data->noise / std::sqrt(comparison.specimens) / comparison.data->peak;
    noise_.segment(first, points).fill(share * unit);
    noise_over_peak_.segment(first, points).fill(share);
    weights_.segment(first, points) =
        Eigen::VectorXd::Map(weights.data(), points) * (study.fit.weighs_by_peak ? share * share : 1);
    first += points;
  };
  for (const Block& block : blocks_of(study)) {
    if (block.comparison != nullptr) {
      add(*block.comparison, block.comparison->data->peak, block.comparison->weights_of_points());
    }
  }
  curve_points_ = first;
  for (const Peak& peak : peaks_) {
    require_peak_within(*peak.comparison);
    add(*peak.comparison, 1, {study.fit.peak_weight * peak.comparison->weight});
  }
  for (const FieldPart& part : field_parts_) {
    noise_.segment(first, part.size()) = part.noise();
    const Eigen::VectorXd shares = noise_over_peak_.segment(first, part.size()) = part.noise() / part.peak();
    weights_.segment(first, part.size()).fill(part.weight);
    if (study.fit.weighs_by_peak) {
      weights_.segment(first, part.size()) = part.weight * study::OpenPoints{}.count * shares.cwiseAbs2() / part.size();
    }
    first += part.size();
  }
  const Eigen::Index count = first - std::ssize(peaks_);
  if (count > 0) {
    weights_.head(first) /= (weights_.head(first).sum() - weights_.segment(curve_points_, std::ssize(peaks_)).sum()) /
                            static_cast<double>(count);
  }
  for (const study::Value& value : study.values) {
    noise_[first] = value.std / std::sqrt(value.measured.size());
    noise_over_peak_[first] = noise_[first] / std::max(std::abs(value.mean()), value.std);
    weights_[first++] = 1;
  }
  data_ = with_peaks(data_, Eigen::VectorXd::Zero(std::ssize(peaks_)));
}

std::vector<int> Misfit::rows_of_observations() const {
  std::vector<int> rows(data_.size());
  std::iota(rows.begin(), rows.end(), 0);
  rows.erase(rows.begin() + curve_points_, rows.begin() + curve_points_ + std::ssize(peaks_));
  return rows;
}

Eigen::MatrixXd Misfit::observation_changes(const Eigen::MatrixXd& changes) const {
  const std::vector<int> rows = rows_of_observations();
  const Eigen::VectorXd factors = noise_.cwiseQuotient(weights_.cwiseSqrt())(rows);
  return factors.asDiagonal() * changes(rows, Eigen::indexing::all);
}

Eigen::VectorXd Misfit::observation_with(const Eigen::VectorXd& residuals) const {
  return data_(rows_of_observations()) + observation_changes(residuals);
}

Eigen::VectorXd Misfit::with_peaks(const Eigen::VectorXd& observation, const Eigen::VectorXd& peaks) const {
  Eigen::VectorXd all(observation.size() + peaks.size());
  all << observation.head(curve_points_), peaks, observation.tail(observation.size() - curve_points_);
  return all;
}

void Misfit::choose_peaks() {
  using enum study::PeakTerm;
  const study::PeakTerm term = study_.fit.peaks;
  for (int index = 0; term == data && index < std::ssize(study_.experiments); ++index) {
    peaks_.push_back({index, study_.experiments[index].comparisons.data()});
  }
  if (term == none || term == data) {
    return;
  }
  std::set<double> depths;
  for (const int index : size_series(study_)) {
    const study::Experiment& experiment = study_.experiments[index];
    peaks_.push_back({index, &experiment.comparisons[load_curve_of(experiment)]});
    depths.insert(experiment.beam(study::nominal_values(study_.parameters)).depth);
  }
  if (const std::size_t least = term == law_of_model ? 3 : 2; depths.size() < least) {
    throw InputError({.file = study_.file.string(), .key = "fit.peaks"},
                     fmt::format("this term needs similar beams of {} sizes or more", least),
                     R"(add one, give an own mesh the key beam, or use peaks = "data")");
  }
}

Eigen::VectorXd Misfit::peak_errors(std::span<const double> parameters, std::span<const Response> responses) const {
  const bool by_law = study_.fit.peaks != study::PeakTerm::data;
  std::vector<study::BeamSize> beams;
  std::vector<double> simulated;
  std::vector<double> aims;
  for (const auto& [index, comparison] : peaks_) {
    double unit = 1;
    if (by_law) {
      beams.push_back(study_.experiments[index].beam(parameters));
      unit = unit_load(study_.experiments[index], beams.back());
    }
    simulated.push_back(unit * peak(responses[index].channels.curve(comparison->x, comparison->y)));
    aims.push_back(unit * comparison->data->smooth_peak);
  }
  if (!beams.empty()) {
    aims = peaks_by_law(beams, study_.fit.peaks == study::PeakTerm::law_of_model ? simulated : aims);
  }
  return Eigen::ArrayXd::Map(simulated.data(), std::ssize(aims)) / Eigen::ArrayXd::Map(aims.data(), std::ssize(aims)) -
         1;
}

Eigen::VectorXd Misfit::residuals(std::span<const double> parameters, std::span<const Response> responses) const {
  const Eigen::VectorXd values =
      with_peaks(observation_of(study_, parameters, responses), peak_errors(parameters, responses));
  Eigen::VectorXd residuals(values.size() + prior_rows());
  residuals.head(values.size()) = (values - data_).cwiseQuotient(noise_).cwiseProduct(weights_.cwiseSqrt());
  residuals.tail(prior_rows()) = prior_.residuals(Eigen::VectorXd::Map(parameters.data(), std::ssize(parameters)));
  return residuals;
}

double Misfit::cost_at_share(double share) const {
  return share * share * weights_.cwiseQuotient(noise_over_peak_.cwiseAbs2()).sum();
}

}  // namespace mesofit::analysis
