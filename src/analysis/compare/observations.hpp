#pragma once

#include <span>

#include "analysis/compare/field_parts.hpp"
#include "analysis/design/design.hpp"
#include "inference/data.hpp"
#include "inference/prior.hpp"

/// Networks see a study as one vector: the comparison points of all curves of all experiments, in the file's order,
/// then the readings of all fields, part by part, and then the study's values.
namespace mesofit::analysis {

/// A stretch of that vector: the points of one curve, one part of a field, or one value.
struct Block {
  /// Of a value, the first that it is of, or else MeasuredSeries::no_test.
  int experiment = 0;
  /// Null unless it is a curve.
  const study::Comparison* comparison = nullptr;
  FieldPart part;
  Eigen::Index first = 0;
  Eigen::Index size = 0;
  const study::Value* value = nullptr;
};

/// All in turn. A curve without comparison points or without data has none.
[[nodiscard]] std::vector<Block> blocks_of(const study::Study& study);

/// Needs data for every curve that has comparison points. A curve's weight is shared among its points.
[[nodiscard]] inference::Measurement measurement_of(const study::Study& study);

/// From a usable response for each experiment.
[[nodiscard]] Eigen::VectorXd observation_of(const study::Study& study, std::span<const double> parameters,
                                             std::span<const Response> responses);

/// One of the study's values, from a usable response for each experiment.
[[nodiscard]] double simulated_value(const study::Study& study, const study::Value& value,
                                     std::span<const double> parameters, std::span<const Response> responses);

/// The samples that have not failed, and are not wild. Those are added to `findings`, if it is not null.
[[nodiscard]] inference::Simulations simulations_of(const study::Study& study, const Design& design,
                                                    Findings* findings = nullptr);

[[nodiscard]] inference::Prior prior_of(const study::Study& study);

/// The standard deviation of one measured specimen about the model's mean curve: the noise, and the simulations'
/// `scatter` where the aggregates are random.
[[nodiscard]] Eigen::VectorXd expected_spread(const study::Study& study, const Eigen::VectorXd& scatter);

/// The same, but where a file gives a scatter band, the specimens' own scatter takes the place of the simulations'.
[[nodiscard]] Eigen::VectorXd spread_of_data(const study::Study& study, const Eigen::VectorXd& scatter);

}  // namespace mesofit::analysis
