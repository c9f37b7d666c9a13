#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analysis/summary/errors.hpp"
#include "analysis/summary/estimate.hpp"
#include "analysis/summary/findings.hpp"
#include "analysis/summary/measured_field.hpp"
#include "analysis/summary/size_effect.hpp"
#include "core/curve.hpp"
#include "core/evaluator.hpp"
#include "core/law_plot.hpp"
#include "core/measured_quantity.hpp"
#include "core/picture.hpp"
#include "core/sample_table.hpp"
#include "stochastic/distribution.hpp"

namespace mesofit::study {
struct Study;
}

/// An analysis takes a study and an Evaluator, and returns a summary in the user's units. It writes no file, calls no
/// MPI and words nothing: what the user should know is among the summary's findings, as values. Only its exceptions
/// carry a message.
namespace mesofit::analysis {

struct ParameterResult {
  std::string name;
  /// The prior is uniform between these, or uniform in the logarithm; or it has a `shape`, and nearly all of it lies
  /// between them.
  double min = 0;
  double max = 0;
  bool logarithmic = false;
  /// From `simulate` and `plan`: the value that was used.
  std::optional<double> value;
  /// From `identify`; from `plan` the one to expect, which has no best fit. From `fit` it has no
  /// validation, and the estimate is the best fit.
  std::optional<Estimate> posterior;
  std::optional<stochastic::Distribution> shape;
  /// Empty if it has none, or that is not known.
  std::string unit;
};

/// A quantity that follows from the parameters.
struct DerivedResult {
  std::string name;
  std::string unit;
  std::string formula;
  /// As in ParameterResult. The posterior has only the estimate, its spread and the best fit.
  std::optional<double> value;
  std::optional<Estimate> posterior;
};

/// A material's stress over the opening of a crack, in MPa and mm.
struct SofteningResult {
  std::string material;
  /// They rise from zero.
  std::vector<double> openings;
  /// From `fit` the best fit, and from `identify` the posterior's median.
  std::vector<double> stress;
  /// 90 % of the posterior lies between these, at each opening.
  std::vector<double> low;
  std::vector<double> high;
  std::vector<double> best_fit;
  /// The places of a few round openings, for a table.
  std::vector<std::size_t> round_openings;
};

/// One file of measurements, whole. It may have many thousands of rows.
struct MeasuredSeries {
  std::string file;
  Curve centre;
  /// The edges of a scatter band at the centre's x; empty if there is none.
  std::vector<double> low;
  std::vector<double> high;
  /// If the centre has been corrected: what the file has, and what was done.
  std::optional<Curve> raw;
  std::vector<std::string> corrections;
};

/// The best fit at the comparison points.
struct FittedBand {
  /// The mean of the real simulations at the best point.
  std::vector<double> mean;
  /// What the forward network had expected there, if there is one.
  std::vector<double> network;
  /// Where 90 % of the measurements on such specimens would lie, with their scatter and the noise.
  std::vector<double> low;
  std::vector<double> high;
};

/// One channel over another: what was measured, and what was simulated.
struct CurveResult {
  /// Channels; core/channels.hpp has their units.
  std::string x;
  std::string y;
  std::vector<MeasuredSeries> measured;
  /// The comparison points, and the data and their noise there. Without data, only `plan` has a noise.
  std::vector<double> at;
  std::vector<double> data;
  std::vector<double> noise;
  /// Whole curves. From `simulate` the one run; from `identify` the runs at the best point.
  std::vector<Curve> runs;
  /// Whole curves of the design, or of its first few hundred samples.
  std::vector<Curve> design;
  std::optional<FittedBand> fit;
  /// The share of the comparison points at which the run, or the best fit's mean, lies inside the measured band.
  std::optional<double> inside_band;
  /// How many the data are the mean of.
  int specimens = 1;
  /// Whether the points follow each other along the curve, and the values are those of a Track.
  bool along_length = false;
  /// Whether they follow each other through loops of unloading.
  bool has_loops = false;
  /// As ExperimentResult::rms_error, for this curve alone.
  std::optional<double> rms_error;
};

struct ExperimentResult {
  std::string name;
  /// One line, such as `notched beam of 175 x 50 x 50 mm, plane stress`.
  std::string description;
  /// Of the first comparison: from the run, or the mean over the best fit's runs or over the design. Not set if no
  /// simulation succeeded.
  std::optional<double> peak;
  std::optional<double> work;
  /// The root-mean-square distance from the data, over the data's peak.
  std::optional<double> rms_error;
  /// Response::facts of the same runs: `unknowns`, `steps`, `aggregates`, `aggregate_area_fraction`,
  /// `aggregate_volume_fraction` and the solver's counts. A formula has none.
  std::map<std::string, double> facts;
  std::vector<CurveResult> comparisons;
  std::optional<Picture> picture;
  std::vector<MeasuredField> fields;
  /// All channels of the run that the picture is of.
  std::optional<Channels> shown_run;
  /// Of that run, in mm.
  std::optional<double> element_size;
  MeasuredFigures measured;
};

/// A band that holds 90 % of the measurements of one number on a new specimen.
struct PredictedNumber {
  /// `peak`, or an expression.
  std::string name;
  double median = 0;
  std::array<double, 2> interval{};
  /// One for each specimen, if it has been measured.
  std::vector<double> measured;

  /// The standard deviation that each source of the band's width causes.
  struct Sources {
    double parameters = 0;
    double between_tests = 0;
    double specimens = 0;
    double along_curve = 0;
    double noise = 0;
  } sources;

  [[nodiscard]] double measured_mean() const { return MeasuredQuantity{.values = measured}.mean(); }
  [[nodiscard]] bool holds(double value) const { return interval[0] <= value && value <= interval[1]; }
};

/// The same at some points of a curve.
struct PredictedBand {
  std::vector<double> x;
  std::vector<double> low;
  std::vector<double> median;
  std::vector<double> high;
};

struct PredictedCurve {
  /// Has the channels, the comparison points and the measurements.
  CurveResult compared;
  /// At those points, and with more between them so that a drawing keeps the peak.
  PredictedBand band;
  PredictedBand whole;
  /// The share of the measured values at those points that lie in the band.
  std::optional<double> data_inside;
};

/// An experiment whose data have had no part in the posterior from which it is simulated.
struct Prediction {
  std::string name;
  std::string description;
  /// Whether it is a fitted one, which was left out for this.
  bool is_cross_validated = false;
  /// Those that succeeded.
  int simulations = 0;
  PredictedNumber peak;
  std::vector<PredictedNumber> values;
  std::vector<PredictedCurve> curves;
};

/// A measured number beside the best fit's.
struct ValueResult {
  std::string text;
  std::vector<double> measured;
  /// Of one measurement.
  double std = 0;
  double fitted = 0;
};

/// A row of the design.
struct Sample {
  /// In the order of Summary::parameters.
  std::vector<double> parameters;
  /// Empty if all its experiments succeeded.
  std::string failure;
  double seconds = 0;
  /// For each experiment; empty for a failed sample.
  std::vector<double> peaks;
  std::vector<double> works;
  /// Its number in samples.csv, if that is not its place in the list.
  std::optional<int> id;
};

struct Cost {
  /// Samples of the design, or for a single run its experiments: computed now, taken from the store, and those of
  /// both that failed.
  int run = 0;
  int reused = 0;
  int failed = 0;
  /// The simulations that checked the best fit, besides.
  int checks = 0;
  /// Those that were asked for to predict.
  int predictions = 0;
  /// The time spent on training and search, and the sum of all simulations' own times, stored ones included.
  double training_seconds = 0;
  double simulation_seconds = 0;
};

/// What the summaries of all analyses have in common. Each analysis derives its own from it.
struct Summary {
  /// In the study's order, as are the experiments.
  std::vector<ParameterResult> parameters;
  /// Of the estimates, if there are any.
  std::vector<std::vector<double>> correlation;
  std::vector<ExperimentResult> experiments;
  /// Empty without a design or a search.
  std::vector<Sample> samples;
  /// If the runs that are shown are those of similar beams in several sizes.
  std::optional<SizeEffect> size_effect;
  /// At the best fit, if there is one.
  MaterialSheet materials;
  std::vector<DerivedResult> derived;
  std::vector<SofteningResult> softening;
  std::vector<ValueResult> values;
  /// From `identify` and `fit`.
  std::optional<ErrorSummary> errors;
  /// Whether the study's weights or stages have made the best fit another point than the posterior's mode.
  bool best_fit_is_weighted = false;
  /// From `identify`.
  std::optional<Evidence> evidence;
  std::vector<Prediction> predictions;
  Cost cost;
  Findings findings;

  /// Estimates from data that lie outside the model identify nothing, however narrow they are.
  void withdraw_verdicts_if_outside() {
    for (ParameterResult& parameter : parameters) {
      if (parameter.posterior && findings.data_lie_outside_model()) {
        parameter.posterior->identifiable = Verdict::no;
      }
    }
  }
};

/// An analysis calls this with all its finished samples, whenever a batch has added some and also when it is ended by
/// an exception. The caller may save them. It may be empty.
using SampleObserver = std::function<void(const SampleTable&)>;

}  // namespace mesofit::analysis
