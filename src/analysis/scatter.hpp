#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "stochastic/sample_summary.hpp"

namespace mesofit::analysis {

inline constexpr std::array band_percentages{5, 25, 50, 75, 95};

/// One curve over the samples, at x values that all of them reach. Empty if there are none.
struct Bands {
  std::vector<double> x;
  std::vector<double> mean;
  std::vector<double> std;
  std::array<std::vector<double>, band_percentages.size()> quantiles;
  /// The share of the measured values at the comparison points that lie between the outer quantiles.
  std::optional<double> data_inside;
};

/// The peak or the work over the samples.
struct Scattered {
  std::vector<double> sorted;
  stochastic::SampleSummary summary;
  /// For the precision that the study asks.
  int samples_needed = 0;

  [[nodiscard]] bool suffices() const { return summary.count >= samples_needed; }
};

/// The samples at one value of the sweep, or all if there is none.
struct ScatterGroup {
  double swept_value = 0;
  Scattered peak;
  Scattered work;
  /// For each of the experiment's comparisons.
  std::vector<Bands> curves;
};

/// A sample that was simulated again for its fields.
struct CrackPattern {
  enum class Rank { median, weakest, strongest };

  /// By its peak, among the samples at this value of the sweep.
  Rank rank = Rank::median;
  double swept_value = 0;
  int sample = 0;
  double peak = 0;
  /// As Request::fields.
  std::string name;
  Channels channels;
  Picture picture;
};

struct ExperimentScatter {
  std::vector<ScatterGroup> groups;
  std::vector<CrackPattern> patterns;
  /// The discrete cracks of so many samples.
  std::vector<CrackPath> cracks;
  int samples_with_cracks = 0;
};

struct ScatterSummary : Summary {
  /// Its place in Summary::parameters.
  std::optional<int> swept;
  /// The parameters that are drawn from a file, and its name.
  std::vector<int> drawn;
  std::string draws_file;
  /// Whether those draws are all that differs from sample to sample. The 5 % quantile is then no characteristic value.
  bool has_only_draws = false;
  /// How close the confidence limits are to be, as a share of the mean.
  double precision = 0;
  /// The most that any peak or work needs, and whether all have what they need.
  int samples_needed = 0;
  bool suffices = true;
  /// For each experiment.
  std::vector<ExperimentScatter> scatter;
};

/// Throws InputError if the study lacks something that `scatter` needs.
void check_for_scatter(const study::Study& study);

/// Monte Carlo over the priors, the aggregates and the random fields: the distributions of peak and work, and the
/// quantiles of the curves. Read the study with Overrides::applies_sweep for its sweep and its draws to count.
///
/// Throws InputError, RunError or Interrupted.
[[nodiscard]] ScatterSummary scatter(const study::Study& study, Evaluator& evaluator,
                                     const SampleObserver& observer = {});

}  // namespace mesofit::analysis
