#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "analysis/summary/estimate.hpp"
#include "analysis/summary/measured_field.hpp"
#include "core/error.hpp"
#include "core/sample_table.hpp"

/// What an analysis has noticed, and the user should know. A finding is a value; commands/wording has its code and its
/// sentences. Parameters, experiments and their curves go by their places in the study.
namespace mesofit::analysis {

enum class Side { lower, upper };

// Of single simulations.

/// The warning of a model itself, which so many of an experiment's responses have given.
struct ModelWarning {
  enum class Among { runs, samples, runs_of_best_fit, histories };

  int experiment = 0;
  Warning first;
  int count = 0;
  int total = 0;
  Among among = Among::runs;
};

/// The one run of an experiment has failed.
struct SimulationFailed {
  int experiment = 0;
  std::string reason;
  std::string log;
  /// Whether it had computed a part of its curve.
  bool has_rows = false;
};

/// A run does not reach all comparison points.
struct CurveTooShort {
  int experiment = 0;
  std::string reason;
};

/// The peaks of a run and of the data differ as much as only a wrong unit explains.
struct DataOfAnotherScale {
  int experiment = 0;
  int curve = 0;
  double simulated_peak = 0;
  double measured_peak = 0;
};

/// A simulation that had succeeded failed when it was repeated for its fields.
struct FieldsRunFailed {
  int experiment = 0;
  /// If it is one of a design.
  std::optional<int> sample;
  std::string reason;
};

// Of a design.

struct DesignIncomplete {
  int finished = 0;
  int size = 0;
};

struct FailedSamples {
  int count = 0;
  int total = 0;
  /// The first of them, without its responses.
  SampleRow first;
};

/// The failed samples lie further to one side of these parameters' ranges than chance would put them.
struct FailuresGather {
  struct Place {
    int parameter = 0;
    Side side = Side::lower;
  };
  std::vector<Place> places;
};

/// So few samples make the verdicts say more about the design than about the test.
struct FewSamples {
  int samples = 0;
  /// The size to ask for, unless the design is large enough and merely unfinished.
  std::optional<int> advised;
};

/// These samples have values so far beyond those of all others that a solver must have diverged. No network learns from
/// them.
struct WildSamples {
  std::vector<int> ids;
  /// The largest |value| of the first, and that of the samples that are kept, in the curve where it stands out.
  double size = 0;
  double usual = 0;
};

// Of a posterior.

/// The best fit misses one of the study's values by so many standard deviations of its mean.
struct ValueMissed {
  int value = 0;
  double deviation = 0;
};

/// After the last round, the network's error still makes an interval so many times as wide.
struct NetworkLimitsAnswer {
  static constexpr double least_widening = 2;
  double widening = 1;
};

/// A measured curve begins unlike the model's, so its rise counts little. `x` is the channel along which it runs.
struct FalseStart {
  int experiment = 0;
  std::string x;
};

/// So many of the files that were identified in turn cannot be read, or lie outside the model.
struct SpecimensLeftOut {
  int count = 0;
  int total = 0;
};

/// So many single specimens count for their batch, although the model misses their curves.
struct SpecimensMissed {
  int count = 0;
};

/// So many of the simulations for a prediction have failed, the first for this reason.
struct FailedPredictions {
  std::string experiment;
  int count = 0;
  int total = 0;
  std::string reason;
  /// Whether too few are left for a band.
  bool is_lost = false;
};

/// No parameters give a curve like the measured one. The distances are those of inference::Plausibility.
struct DataOutsideModel {
  double distance = 0;
  double typical_distance = 0;
  double limit = 0;
  /// Where the data lie furthest off: a place in the vector of observations, and on which side of the model.
  int worst_observation = 0;
  Side side = Side::lower;
};

/// Much of the posterior lies against a bound of the prior.
struct AtBound {
  int parameter = 0;
  Side side = Side::lower;
};

/// Much of the posterior lies in a tail of the prior, where there are few samples.
struct InTailOfPrior {
  int parameter = 0;
  Side side = Side::lower;
};

/// The 90 % intervals hold the truth of too few held-out simulations.
struct LowCoverage {
  int parameter = 0;
  double coverage = 0;
};

/// With the worst values among the parameters.
struct ChainNotConverged {
  double r_hat = 0;
  double effective_size = 0;
};

struct TwoPeakedPosterior {
  std::vector<int> parameters;
};

/// The shares of the posterior whose nearest sample has failed, and of all samples that have failed.
struct FailuresNearPosterior {
  double near = 0;
  double overall = 0;
};

struct RoundsEnded {
  enum class Cause { data_outside_model, too_few_samples };

  int last_round = 0;
  Cause cause = Cause::too_few_samples;
};

/// No simulation confirms the surrogate's best point.
struct BestFitUnchecked {
  /// Why the first failed, if any was tried.
  std::optional<std::string> reason;
};

/// Some of the specimens at the best point have failed, the first for this reason.
struct FailedChecks {
  int count = 0;
  int total = 0;
  std::string reason;
};

// Of a search on the models.

/// The experiment's specimen is random, and the search keeps one.
struct OneSpecimen {
  int experiment = 0;
};

struct BudgetSpent {
  int budget = 0;
};

/// The last stage does not fit all parameters to all experiments.
struct LastStageIsPartial {};

/// The last stage's limit on the change has stopped these.
struct HeldByLastStage {
  std::vector<int> parameters;
};

/// The best fit is further from a curve than its noise explains. All sizes are shares of the measured peak.
struct CurveMissed {
  int experiment = 0;
  int curve = 0;
  double rms = 0;
  double noise = 0;
  double peak_error = 0;
  double worst_x = 0;
  /// Whether it is so far that the data lie outside the model.
  bool is_gross = false;
};

/// Likewise for the loads of a measured field, or for its other readings.
struct FieldMissed {
  int experiment = 0;
  int field = 0;
  bool of_loads = false;
  FieldMisfit misfit;
  bool is_gross = false;
};

/// The model fails on this side of the best value. Without a side it fails on both, and there is no derivative.
struct FailsBesideBestFit {
  int parameter = 0;
  std::optional<Side> side;
};

struct BestFitAtBound {
  int parameter = 0;
  Side side = Side::lower;
};

/// The combination leaves these of its parameters open.
struct TradeOff {
  Combination combination;
  std::vector<int> open;
};

struct NoEffect {
  int parameter = 0;
};

struct NotIdentifiable {
  int parameter = 0;
};

/// The experiment compares a field, and has no finer mesh by which to judge its own.
struct MeshErrorLeftOut {
  int experiment = 0;
};

struct FinerMeshFailed {
  int experiment = 0;
  std::string reason;
};

// Of scatter, plans and learned materials.

/// Fewer than two samples are usable at these values of the swept parameter.
struct SweepIncomplete {
  int parameter = 0;
  std::vector<double> values;
};

/// The samples differ only by the draws of a posterior, which tell the doubt about one material.
struct DrawsAreNoSpecimens {};

/// A curve has neither data nor a stated noise.
struct NoiseAssumed {
  Location curve;
};

/// The surrogate misses this share of the variance of the peak, or else of the work.
struct RoughSobolIndices {
  int experiment = 0;
  double unexplained = 0;
  bool of_peak = true;
};

/// With the reason of the first.
struct FailedHistories {
  std::string reason;
};

/// The width of the widest loop, over the peak.
struct Hysteresis {
  double width = 0;
};

/// At the size where the learned material is worst.
struct PoorlyLearned {
  double size = 0;
  double rms_error = 0;
  bool has_open_loops = false;
  bool has_random_specimens = false;
};

using Finding =
    std::variant<ModelWarning, SimulationFailed, CurveTooShort, DataOfAnotherScale, FieldsRunFailed, DesignIncomplete,
                 FailedSamples, FailuresGather, FewSamples, DataOutsideModel, AtBound, InTailOfPrior, LowCoverage,
                 ChainNotConverged, TwoPeakedPosterior, WildSamples, SpecimensLeftOut, SpecimensMissed, ValueMissed,
                 FalseStart, NetworkLimitsAnswer, FailedPredictions, DrawsAreNoSpecimens, FailuresNearPosterior,
                 RoundsEnded, BestFitUnchecked, FailedChecks, OneSpecimen, BudgetSpent, LastStageIsPartial,
                 HeldByLastStage, CurveMissed, FieldMissed, FailsBesideBestFit, BestFitAtBound, TradeOff, NoEffect,
                 NotIdentifiable, MeshErrorLeftOut, FinerMeshFailed, SweepIncomplete, NoiseAssumed, RoughSobolIndices,
                 FailedHistories, Hysteresis, PoorlyLearned>;

/// In the order in which they were found.
class Findings {
 public:
  void add(Finding finding);
  void add(const Findings& more);

  [[nodiscard]] const std::vector<Finding>& all() const { return all_; }

  /// Those of one kind, as in `findings.of_kind<AtBound>()`.
  template <class Kind>
  [[nodiscard]] std::vector<Kind> of_kind() const {
    std::vector<Kind> found;
    for (const Finding& finding : all_) {
      if (const Kind* own = std::get_if<Kind>(&finding)) {
        found.push_back(*own);
      }
    }
    return found;
  }

  /// If so, the estimates are not to be believed.
  [[nodiscard]] bool data_lie_outside_model() const;

 private:
  std::vector<Finding> all_;
};

}  // namespace mesofit::analysis
