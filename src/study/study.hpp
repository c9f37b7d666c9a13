#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "labdata/measurement.hpp"
#include "stochastic/distribution.hpp"
#include "study/slurm.hpp"

/// A study file as typed values. Whatever can be found wrong without a simulation is found while it is read.
namespace mesofit::study {

inline constexpr int most_samples = 1'000'000;

/// One of the unknowns. Constants are not among them: they are part of the models.
struct Parameter {
  std::string name;
  stochastic::Distribution prior;
  /// What `simulate` uses.
  double value = 0;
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
  /// The edges of the band, or the extremes of the specimens; empty for a single curve.
  std::vector<double> low;
  std::vector<double> high;
  std::vector<labdata::MeasuredCurve> files;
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
};

struct Study {
  std::filesystem::path file;
  /// The other files that were read.
  std::vector<std::filesystem::path> input_files;
  Seed seed = 1;
  std::vector<Parameter> parameters;
  std::vector<Experiment> experiments;
  int samples = 200;
  int ranks_per_simulation = 1;
  /// Seconds for one simulation.
  std::optional<double> timeout;
  SlurmSettings slurm;
  /// For `simulate`: the sample of the design whose randomness it takes.
  std::optional<int> as_sample;
  /// Whether stored failures are simulated again.
  bool retry_failed = false;
  std::vector<Warning> warnings;
  /// What was assumed or left out.
  std::vector<std::string> notices;
};

/// What the command line sets in place of the file.
struct Overrides {
  std::optional<Seed> seed;
  std::optional<int> samples;
  std::optional<int> ranks_per_simulation;
  /// Of parameters or constants.
  std::map<std::string, double> values;
  std::optional<int> as_sample;
  bool retry_failed = false;
  /// By the keys of [slurm].
  std::map<std::string, std::vector<std::string>> slurm;
};

/// Reads the file with its data, and tries its models' constants all over the prior. Throws InputError.
[[nodiscard]] Study read_study(const std::filesystem::path& file, const Overrides& overrides = {});

}  // namespace mesofit::study
