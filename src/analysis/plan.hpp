#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"

namespace mesofit::analysis {

/// What some of the comparison points would tell, on average over the prior.
struct Expectation {
  /// For each parameter, the error of the estimates over the prior's standard deviation: 1 if nothing would be learned.
  std::vector<double> relative_width;
  std::vector<Verdict> identifiable;
};

/// A stretch of one curve, used alone.
struct CurvePart {
  /// Which of the experiment's comparisons.
  int curve = 0;
  /// `before the peak`
  std::string name;
  double from = 0;
  double to = 0;
  int points = 0;
  Expectation alone;
};

/// Shares of the variance of a peak or a work.
struct Sensitivity {
  std::vector<double> first;
  std::vector<double> total;
  /// What is left when all parameters are known: aggregates and random fields.
  double aggregates = 0;
  /// What the network misses on unseen samples, beyond that. The indices are about as uncertain.
  double unexplained = 0;
};

struct ExperimentPlan {
  Expectation alone;
  /// Only beside other experiments.
  std::optional<Expectation> left_out;
  std::vector<CurvePart> parts;
  Sensitivity peak;
  Sensitivity work;
};

/// The parameters have the posteriors to expect at their values, and the correlation is that of the expected errors.
struct PlanSummary : Summary {
  Expectation together;
  /// For each experiment.
  std::vector<ExperimentPlan> plans;
  /// The fewest experiments that give each parameter the verdict of all together.
  std::vector<int> smallest_set;
  /// Nothing if half the samples are too few to learn from.
  std::optional<Expectation> with_half_the_samples;
  /// The parameters that more samples would sharpen.
  std::vector<int> short_of_samples;
};

/// Throws InputError if the study lacks something that `plan` needs.
void check_for_plan(const study::Study& study);

/// The design of experiments before any is done (Unger 2009, algorithm 7.1): simulations with noise stand in for the
/// measurements, and tell which tests would identify which parameters.
///
/// Throws InputError, RunError or Interrupted.
[[nodiscard]] PlanSummary plan(const study::Study& whole, Evaluator& of_whole, const SampleObserver& observer = {});

}  // namespace mesofit::analysis
