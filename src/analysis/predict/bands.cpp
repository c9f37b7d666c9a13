#include "analysis/predict/bands.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/solve.hpp"
#include "analysis/compare/responses.hpp"
#include "analysis/scatter/bands.hpp"
#include "networks/standardisation.hpp"
#include "stochastic/sample_summary.hpp"

namespace mesofit::analysis {
namespace {

/// Turns simulated values into measured ones. Each simulation is used several times, with errors of its own.
class Measurer {
 public:
  Measurer(const CarriedErrors& errors, Seed seed) {
    constexpr int count = 4000;
    Random random(derive_seed(seed, "measuring"));
    for (const int i : random.permutation(count)) {
      of_model_.push_back(std::hypot(size_at(errors.along_curves, (i + 0.5) / count), errors.own_along_curve) *
                          random.normal());
      of_noise_.push_back(random.normal());
    }
  }

  /// The 5 %, 50 % and 95 % quantiles. The model's error of each simulated value is a share of its entry in `peaks`.
  [[nodiscard]] std::array<double, 3> band(const Eigen::VectorXd& simulated, const Eigen::VectorXd& peaks,
                                           double noise) const {
    const auto count = static_cast<std::size_t>(simulated.size());
    std::vector<double> measured((of_noise_.size() + count - 1) / count * count);
    for (std::size_t i = 0; i < measured.size(); ++i) {
      const auto own = static_cast<Eigen::Index>(i % count);
      measured[i] =
          simulated[own] + of_model_[i % of_model_.size()] * peaks[own] + of_noise_[i % of_noise_.size()] * noise;
    }
    std::ranges::sort(measured);
    return {stochastic::quantile_of_sorted(measured, 0.05), stochastic::quantile_of_sorted(measured, 0.5),
            stochastic::quantile_of_sorted(measured, 0.95)};
  }

 private:
  std::vector<double> of_model_;
  std::vector<double> of_noise_;
};

/// Splits the variance of a simulated number by its linear regression on the parameters. What that leaves is the
/// specimens' own if the model is random. Else it is the model's bend, and is shared out in proportion.
PredictedNumber::Sources sources_of(const Eigen::VectorXd& numbers, const std::vector<NewSpecimen>& specimens,
                                    bool is_random) {
  const auto centred = [&](Eigen::VectorXd NewSpecimen::*stage) {
    Eigen::MatrixXd table(numbers.size(), specimens[0].own.size());
    for (int row = 0; row < table.rows(); ++row) {
      table.row(row) = specimens[row].*stage;
    }
    return Eigen::MatrixXd(table.rowwise() - table.colwise().mean());
  };
  const Eigen::MatrixXd drawn = centred(&NewSpecimen::drawn);
  const Eigen::MatrixXd of_test = centred(&NewSpecimen::of_test);
  const Eigen::MatrixXd own = centred(&NewSpecimen::own);
  const Eigen::VectorXd scales = networks::column_rms(own).cwiseMax(1e-150).cwiseInverse();
  const Eigen::MatrixXd standard = own * scales.asDiagonal();
  const Eigen::MatrixXd normal =
      standard.transpose() * standard + 1e-6 * Eigen::MatrixXd::Identity(own.cols(), own.cols());
  const Eigen::VectorXd slopes = scales.cwiseProduct(algebra::Cholesky(normal).solve(standard.transpose() * numbers));

  const auto variance = [](const Eigen::VectorXd& values) { return std::pow(networks::column_std(values)[0], 2); };
  const double freedom = std::max(1.0, static_cast<double>(numbers.size() - own.cols() - 1));
  const double of_seeds = is_random ? std::min(variance(numbers), variance(numbers - own * slopes) *
                                                                      static_cast<double>(numbers.size()) / freedom)
                                    : 0;
  Eigen::Array3d parts(variance(drawn * slopes), variance((of_test - drawn) * slopes),
                       variance((own - of_test) * slopes));
  parts *= parts.sum() > 0 ? (variance(numbers) - of_seeds) / parts.sum() : 0;
  return {std::sqrt(parts[0]), std::sqrt(parts[1]), std::sqrt(parts[2] + of_seeds)};
}

std::vector<Curve> simulated_curves(const study::Comparison& comparison, const SimulatedSpecimens& simulated) {
  std::vector<Curve> curves(simulated.responses.size());
  std::ranges::transform(simulated.responses, curves.begin(),
                         [&](const Response& own) { return own.channels.curve(comparison.x, comparison.y); });
  return curves;
}

Eigen::VectorXd peaks_of(const std::vector<Curve>& curves) {
  Eigen::VectorXd peaks(curves.size());
  std::ranges::transform(curves, peaks.begin(), peak);
  return peaks;
}

PredictedBand band_at_points(const study::Comparison& comparison, const std::vector<Curve>& curves,
                             const Measurer& measurer) {
  Eigen::MatrixXd values(curves.size(), comparison.at.size());
  for (int row = 0; row < values.rows(); ++row) {
    values.row(row) = Eigen::RowVectorXd::Map(comparison.values_of(curves[row]).value().data(), values.cols());
  }
  const Eigen::VectorXd peaks = peaks_of(curves);
  PredictedBand band{comparison.at};
  for (const auto& column : values.colwise()) {
    const auto [low, median, high] = measurer.band(column, peaks, comparison.noise.for_peak(peaks.mean()));
    band.low.push_back(low);
    band.median.push_back(median);
    band.high.push_back(high);
  }
  return band;
}

PredictedCurve predicted_curve(study::Comparison comparison, const SimulatedSpecimens& simulated,
                               const Measurer& measurer) {
  constexpr int drawn_points = 100;
  const std::vector<Curve> curves = simulated_curves(comparison, simulated);
  if (comparison.at.empty()) {
    comparison.at = shared_points(curves, drawn_points);
  }
  const PredictedBand band = band_at_points(comparison, curves, measurer);
  PredictedCurve predicted{describe_comparison(comparison), band, band};
  if (!comparison.track && !comparison.cycles && band.x.size() > 1 && band.x.size() < drawn_points) {
    const auto [first, last] = std::ranges::minmax(band.x);
    predicted.whole = band_at_points(
        {.at = shared_points(curves, drawn_points, study::Interval{first, last}), .noise = comparison.noise}, curves,
        measurer);
  }
  if (comparison.data) {
    double inside = 0;
    for (const std::vector<double>& measured : comparison.data->values_of_files) {
      for (std::size_t i = 0; i < measured.size(); ++i) {
        inside += band.low[i] <= measured[i] && measured[i] <= band.high[i] ? 1 : 0;
      }
    }
    predicted.data_inside = inside / static_cast<double>(comparison.data->files.size() * comparison.at.size());
  }
  return predicted;
}

}  // namespace

Prediction prediction_from(const study::Study& study, const study::Experiment& experiment,
                           const SimulatedSpecimens& simulated, const CarriedErrors& errors, Seed seed) {
  const Measurer measurer(errors, seed);
  const auto predicted_number = [&](std::string name, const Eigen::VectorXd& numbers, double noise) {
    const auto [low, median, high] = measurer.band(numbers, numbers, noise);
    PredictedNumber number{std::move(name),
                           median,
                           {low, high},
                           {},
                           sources_of(numbers, simulated.specimens, experiment.model->is_random())};
    number.sources.specimens = std::hypot(number.sources.specimens, errors.own_along_curve * median);
    number.sources.along_curve = typical_size(errors.along_curves) * std::abs(median);
    number.sources.noise = noise;
    return number;
  };

  const study::Comparison& first = experiment.comparisons[0];
  const std::vector<Curve> curves = simulated_curves(first, simulated);
  const Eigen::VectorXd peaks = peaks_of(curves);
  Prediction prediction{.name = experiment.name,
                        .description = experiment.description,
                        .simulations = static_cast<int>(curves.size()),
                        .peak = predicted_number("peak", peaks, first.noise.for_peak(peaks.mean()))};
  for (std::size_t file = 0; first.data && file < first.data->files.size(); ++file) {
    prediction.peak.measured.push_back(peak(first.data->files[file].centre));
  }
  for (const study::Value& value : study.values) {
    if (value.experiments != std::vector{experiment.name}) {
      continue;
    }
    if (value.is_peak) {
      prediction.peak.measured = value.measured;
      continue;
    }
    Eigen::VectorXd numbers(curves.size());
    for (int i = 0; i < numbers.size(); ++i) {
      const Eigen::VectorXd& parameters = simulated.specimens[i].own;
      numbers[i] = value.of({parameters.data(), parameters.data() + parameters.size()}, {&curves[i], 1});
    }
    if (numbers.allFinite()) {
      // A measured value's width has the scatter of the specimens in it.
      const double of_specimens = sources_of(numbers, simulated.specimens, experiment.model->is_random()).specimens;
      prediction.values.push_back(predicted_number(
          value.text, numbers, std::sqrt(std::max(0.0, std::pow(value.std, 2) - std::pow(of_specimens, 2)))));
      prediction.values.back().measured = value.measured;
    }
  }
  for (const study::Comparison& comparison : experiment.comparisons) {
    prediction.curves.push_back(predicted_curve(comparison, simulated, measurer));
  }
  return prediction;
}

}  // namespace mesofit::analysis
