#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "core/cycles.hpp"
#include "core/field_data.hpp"
#include "core/law_plot.hpp"
#include "core/measured_quantity.hpp"
#include "core/model.hpp"
#include "core/track.hpp"
#include "fem/linear/solver_choice.hpp"
#include "labdata/measurement.hpp"
#include "materials/softening_curve.hpp"
#include "stochastic/copula.hpp"
#include "stochastic/distribution.hpp"
#include "study/settings/slurm.hpp"

/// A study file as typed values. Whatever can be found wrong without a simulation is found while it is read.
namespace mesofit::study {

inline constexpr int most_samples = 1'000'000;
inline constexpr int most_rounds = 10;

/// One of the unknowns. Constants are not among them: they are part of the models.
struct Parameter {
  std::string name;
  stochastic::Distribution prior;
  /// What `simulate` uses.
  double value = 0;
  /// As it is given, or that of a key whose value it is. Empty if it has none, or that is not known.
  std::string unit;
  /// Whether its lower bound stands for zero, so that a value there is no sign of too narrow a range.
  bool may_vanish = false;
};

/// A quantity that follows from the parameters.
struct Derived {
  std::string name;
  std::string unit;
  /// The expression, or what it is in words.
  std::string formula;
  Recipe<double> value;
};

/// A material with a softening curve that an experiment uses.
struct SofteningMaterial {
  std::string name;
  Recipe<materials::SofteningCurve> curve;
  /// Its own, or for a discrete crack that of the solid around it. Null if there is no one such.
  Recipe<double> modulus;
};

/// The prior that keeps a free softening curve smooth: the logarithms of these parameters are jointly normal. The
/// parameters' own priors and the study's copula are made from it.
struct SmoothnessPrior {
  std::vector<int> parameters;
  Eigen::MatrixXd covariance;
};

[[nodiscard]] std::vector<double> nominal_values(const std::vector<Parameter>& parameters);

/// The measurements of one curve at its comparison points.
struct Data {
  /// For several specimens, their mean; for a band, its centre.
  std::vector<double> values;
  /// The standard deviation of each value.
  double noise = 0;
  /// The largest |y| of the measurements.
  double peak = 0;
  /// The same with the noise stilled, for terms and laws on the peak loads.
  double smooth_peak = 0;
  /// The edges of the band, or the extremes of the specimens; empty for a single curve.
  std::vector<double> low;
  std::vector<double> high;
  std::vector<labdata::MeasuredCurve> files;
  /// Each file's own.
  std::vector<std::vector<double>> values_of_files;
};

struct Interval {
  double low = 0;
  double high = 0;

  /// The part that both have. If there is none, its `low` is above its `high`.
  [[nodiscard]] Interval within(const Interval& other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
};

/// The standard deviation of one specimen's measured values.
struct Noise {
  double amount = 0.02;
  bool is_share_of_peak = true;
  bool is_given = false;

  [[nodiscard]] double for_peak(double peak) const { return is_share_of_peak ? amount * peak : amount; }
};

[[nodiscard]] std::string assumed_noise_notice(const Location& curve);

/// Comparison points that wait for a curve along which to spread.
struct OpenPoints {
  int count = 30;
  std::optional<Interval> range;
};

struct RangeWeight {
  Interval range;
  double weight = 1;
};

/// Channel `y` over channel `x`.
struct Comparison {
  Location where;
  std::string x;
  std::string y;
  /// Empty if there are neither data nor `at` nor `range`.
  std::vector<double> at;
  std::optional<Data> data;
  double weight = 1;
  Noise noise;
  /// How many specimens the data are the mean of, or will be.
  int specimens = 1;
  /// Without data, unless the points are fixed by `at` or by a formula's need for them.
  std::optional<OpenPoints> open_points;
  /// If the curves are compared along their length. `at` then has the x of its points.
  std::optional<Track> track;
  /// If the loops of unloading are compared too. `at` then has the x of its points.
  std::optional<Cycles> cycles;
  /// Factors on the weights of the points within. Where ranges overlap, they multiply.
  std::vector<RangeWeight> range_weights;

  /// Each comparison point's share of `weight`.
  [[nodiscard]] std::vector<double> weights_of_points() const;

  /// What is compared with the data. Nothing if the curve does not span the comparison points.
  [[nodiscard]] std::optional<std::vector<double>> values_of(const Curve& curve) const {
    if (cycles) {
      return cycles->values_of(curve);
    }
    return track ? track->values_of(curve) : values_at(curve, at);
  }
};

struct FieldComparison {
  std::shared_ptr<const FieldData> data;
  double weight = 1;
};

/// A beam in three-point bending, in mm.
struct BeamSize {
  double depth = 0;
  double span = 0;
  double notch = 0;
  double thickness = 0;
  /// E, or in plane strain E / (1 - nu^2); if the material is homogeneous.
  std::optional<double> modulus;
};

/// Of a 3D finite-element model, as expected where it is largest.
struct BodySize {
  double unknowns = 0;
  bool is_quadratic = false;
  fem::SolverKind solver{};

  [[nodiscard]] double bytes_a_rank(int ranks) const {
    return fem::expected_memory(unknowns, is_quadratic, ranks, solver);
  }
};

struct Experiment {
  std::string name;
  /// One line for people.
  std::string description;
  std::shared_ptr<const Model> model;
  /// All that determines a response besides the parameters' values and the seed, a setting a line. It leaves out
  /// the data, and does not change with the layout of the study file.
  std::string definition;
  /// For Context::abscissae.
  std::vector<double> abscissae;
  /// At least one.
  std::vector<Comparison> comparisons;
  /// From the parameters' values. Empty unless the specimen is a beam.
  Recipe<BeamSize> beam;
  std::optional<BodySize> size;
  /// About how many a plane finite-element model has, at the parameters' values; else 0.
  double plane_unknowns = 0;
  /// Their readings follow each other in a response.
  std::vector<FieldComparison> fields;
  /// It rises as a mesh of this experiment gets finer.
  double fineness = 0;
  /// The same on its `finer_mesh`, if it has one. In a request, those of a study are
  /// numbered on from its experiments.
  std::shared_ptr<const Experiment> finer;
  /// In mm, where the crack runs. Null if it has no mesh.
  Recipe<double> element_size;
  /// What follows from its data alone.
  MeasuredFigures measured;
  /// Whether it is never fitted. Such experiments come after all others.
  bool is_predicted = false;
};

/// A measured number: of the parameters, or of the peaks and works of experiments.
struct Value {
  Location where;
  /// The expression.
  std::string text;
  /// The names of the experiments that it is of.
  std::vector<std::string> experiments;
  /// From the parameters' values, and the first curve of each of those. It may not be finite.
  std::function<double(std::span<const double> parameters, std::span<const Curve> curves)> of;
  /// One for each specimen, and the standard deviation of one.
  std::vector<double> measured;
  double std = 0;
  /// Whether it is of an experiment that is predicted, which is then its only one.
  bool is_predicted = false;
  /// Whether it is just the peak of its experiment.
  bool is_peak = false;

  [[nodiscard]] double mean() const {
    return std::reduce(measured.begin(), measured.end()) / static_cast<double>(measured.size());
  }
};

/// A file that stands for that of the study's curves.
struct SpecimenFile {
  std::string file;
  /// For each curve that has data. A value is NaN at a comparison point that the file does not reach.
  std::vector<Data> data;
  /// Why it cannot be used; else empty.
  std::string error;
};

enum class DesignKind { latin_hypercube, monte_carlo, sobol };

/// As the study file spells them, in that order.
[[nodiscard]] std::vector<std::string> design_names();

/// Values that one of the parameters takes in place of those of the design.
struct GivenValues {
  int parameter = 0;
  std::vector<double> values;
};

/// The table [scatter]. Sweep and draws are there only under Overrides::applies_sweep.
struct ScatterSettings {
  /// Rising. Each value has all the samples.
  std::optional<GivenValues> sweep;
  /// The same entry of each belongs to one draw.
  std::vector<GivenValues> draws;
  std::string draws_file;
  /// How close the confidence limits are to be, as a share of the mean.
  double precision = 0.05;
  /// Whether the file asks for a sweep or for draws.
  bool changes_parameters = false;

  [[nodiscard]] int groups() const { return sweep ? static_cast<int>(sweep->values.size()) : 1; }
  [[nodiscard]] bool gives(int parameter) const {
    return (sweep && sweep->parameter == parameter) ||
           std::ranges::count(draws, parameter, &GivenValues::parameter) > 0;
  }
};

/// What the peak loads of beams are also held to (Le Bellego and others 2003, 12 and 13).
enum class PeakTerm { none, data, law_of_data, law_of_model };

/// One search of a fit. The places of the parameters that it frees, and of the experiments that it compares, both rise.
struct FitStage {
  std::vector<int> parameters;
  std::vector<int> experiments;
  /// Parameters that an earlier stage has fitted move by this share of their values at most.
  std::optional<double> within;
};

/// The table [fit].
struct FitSettings {
  /// The most sets of values to simulate. This and the next two depend on the models unless they are given.
  std::optional<int> budget;
  std::optional<int> population;
  std::optional<int> patience;
  /// Without it there is one descent, from the parameters' values.
  bool searches_globally = true;
  /// Whether descents take Gajewski's steps, and not Levenberg and Marquardt's.
  bool steps_in_subspace = false;
  /// Whether a curve counts by its peak, and not by its noise.
  bool weighs_by_peak = false;
  PeakTerm peaks = PeakTerm::none;
  double peak_weight = 1;
  std::vector<FitStage> stages;

  /// The sum over the stages of one more than their free parameters. A budget is shared out by it.
  [[nodiscard]] int search_dimensions(int parameters) const;
};

/// The table [learn].
struct LearnSettings {
  /// Among the experiments, and among the parameters.
  int experiment = 0;
  int length = 0;
  /// That parameter's values to train on, and to check. Both rise.
  std::vector<double> sizes;
  std::vector<double> checks;
  /// Of each size.
  int specimens = 1;
  std::vector<int> layers{6, 6};
  /// The strains that the experiment is driven to, from the parameters' values.
  Recipe<std::vector<double>> turns;
};

struct Study {
  std::filesystem::path file;
  /// The other files that were read.
  std::vector<std::filesystem::path> input_files;
  Seed seed = 1;
  std::vector<Parameter> parameters;
  stochastic::Copula copula;
  std::vector<Experiment> experiments;
  /// From the parameters' values.
  Recipe<MaterialSheet> materials;
  std::vector<SofteningMaterial> softening;
  std::vector<Derived> derived;
  std::vector<SmoothnessPrior> smoothness;
  std::vector<Value> values;
  /// The model's error along a curve, over the curve's peak. None if it is unknown, and 0 if the model counts as exact.
  std::optional<double> model_error;

  int samples = 200;
  DesignKind design = DesignKind::latin_hypercube;
  /// Of `identify`, the first included. Each has `samples`.
  int rounds = 1;
  /// Up to so many, `identify` adds rounds by itself. It equals `rounds` if the user has given that.
  int round_budget = 4;
  /// As in Overrides.
  bool cross_validates = false;
  std::filesystem::path posterior_folder;
  std::vector<SpecimenFile> each;
  ScatterSettings scatter;
  FitSettings fit;
  std::optional<LearnSettings> learn;
  int ranks_per_simulation = 1;
  /// Seconds for one simulation.
  std::optional<double> timeout;
  /// Seconds between a simulation's checkpoints.
  double checkpoint = Checkpoints{}.seconds_between;
  /// The bytes that a rank may take, if the user says.
  std::optional<double> memory;
  SlurmSettings slurm;
  /// For `simulate`: the sample of the design whose randomness it takes.
  std::optional<int> as_sample;
  /// Whether a mesh as it is written depends on the parameters, and whether its size is held all the same.
  bool mesh_varies = false;
  bool holds_meshes = false;
  /// Whether stored failures are simulated again.
  bool retry_failed = false;
  std::vector<Warning> warnings;
  /// What was assumed or left out.
  std::vector<std::string> notices;

  /// Whether any experiment has a new specimen for each seed.
  [[nodiscard]] bool is_random() const {
    return std::ranges::any_of(experiments, [](const Experiment& own) { return own.model->is_random(); });
  }

  /// Whether it has a key that makes the best fit a weighted optimum.
  [[nodiscard]] bool has_weights() const;

  [[nodiscard]] bool has_value_of(const Experiment& experiment) const;

  /// The places of the experiments that are not only predicted.
  [[nodiscard]] std::vector<int> fitted_experiments() const;
  /// With only the experiments at these places, and the values that need no other. It has no stages unless it keeps all
  /// that are fitted.
  [[nodiscard]] Study with_experiments(const std::vector<int>& places) const;
  [[nodiscard]] Study fitted_part() const { return with_experiments(fitted_experiments()); }
};

/// What the command line sets in place of the file.
struct Overrides {
  std::optional<Seed> seed;
  std::optional<int> samples;
  std::optional<int> rounds;
  /// Whether the sweep and the draws of [scatter] apply.
  bool applies_sweep = false;
  /// Whether the size of the elements stays the same for all values of the parameters, as a search on the models
  /// needs it for smooth curves.
  bool holds_meshes = false;
  std::optional<int> budget;
  std::optional<int> ranks_per_simulation;
  /// Of parameters or constants.
  std::map<std::string, double> values;
  std::optional<int> as_sample;
  bool retry_failed = false;
  /// Whether each fitted experiment is also predicted from the others.
  bool cross_validates = false;
  /// For `predict`: the output folder that has the posterior.
  std::filesystem::path posterior_folder;
  /// Files of single specimens, each of which is to be identified in turn.
  std::vector<std::string> each;
  /// By the keys of [slurm].
  std::map<std::string, std::vector<std::string>> slurm;
};

/// Reads the file with its data, and tries its models' constants all over the prior. Throws InputError.
[[nodiscard]] Study read_study(const std::filesystem::path& file, const Overrides& overrides = {});

/// The same from the text of a study. The files that it names are looked for in `folder`, and errors call the text
/// `<study>`.
[[nodiscard]] Study parse_study(std::string_view text, const std::filesystem::path& folder = {},
                                const Overrides& overrides = {});

}  // namespace mesofit::study
