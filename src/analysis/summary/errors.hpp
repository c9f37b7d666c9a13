#pragma once

#include <optional>
#include <vector>

namespace mesofit::analysis {

/// A size that an error may have.
struct ErrorSize {
  double size = 0;
  double probability = 0;
};

/// What a prediction needs to know of the errors, besides the draws of the parameters.
struct CarriedErrors {
  /// The model's error along a curve, and what each test's own deviation of the parameters does to its peak. Both are
  /// shares of the peak.
  std::vector<ErrorSize> along_curves;
  std::vector<ErrorSize> between_tests;
  /// For each parameter: by how many times the second share a new test differs from the estimate, and the standard
  /// deviation from specimen to specimen over its value.
  std::vector<double> spread_of_new_test;
  std::vector<double> specimen_scatter;
  /// Each specimen's own smooth error, over the peak.
  double own_along_curve = 0;
};

/// How the data differ from the model. Sizes are root mean squares over the curves, in shares of their peaks.
struct ErrorSummary : CarriedErrors {
  /// As study::Study::model_error.
  std::optional<double> model_error;
  /// These two are for one specimen.
  double noise = 0;
  double of_specimens = 0;
  double of_curves = 0;
  double of_tests = 0;
  double of_network = 0;
  /// The probability that there is an error along the curves, and then its correlation length over a curve's length.
  double chance_along_curves = 0;
  double length = 0;
  /// How many times larger the noise is than stated, in the mean.
  double noise_factor = 1;
  bool has_several_tests = false;
  bool has_replicates = false;
};

/// The root mean square of a size.
[[nodiscard]] double typical_size(const std::vector<ErrorSize>& sizes);

/// How well a model explains the data. Both are logarithms of a density of the same readings, so only differences
/// between models have a meaning.
struct Evidence {
  double of_data = 0;
  /// The sum over the parts of the data, each predicted from the others.
  double cross_validation = 0;
  /// How far `of_data` may be off for the network's error.
  double doubt = 0;
};

}  // namespace mesofit::analysis
