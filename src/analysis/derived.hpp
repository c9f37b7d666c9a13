#pragma once

#include <span>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "study/study.hpp"

/// What follows from the parameters: the study's derived quantities, its softening curves, and its materials.
namespace mesofit::analysis {

/// For a single run. It sets only the derived quantities and the sizes of the elements.
void set_consequences(const study::Study& study, std::span<const double> values, Summary& summary);

/// Whether an estimate is the best fit itself, or the centre of the posterior.
enum class Centre { best_fit, posterior };

/// Carries the joint posterior through, draw by draw, so that an interval allows for the parameters' correlations. Each
/// draw has a value for every parameter.
void set_consequences(const study::Study& study, std::span<const double> best_fit,
                      std::span<const std::vector<double>> draws, Centre centre, Summary& summary);

/// Its name, unit and formula.
[[nodiscard]] DerivedResult describe_derived(const study::Derived& derived);

/// Its mean and interval over the draws. It has no best fit.
[[nodiscard]] Estimate estimate_of_derived(const study::Derived& derived, std::span<const std::vector<double>> draws);

}  // namespace mesofit::analysis
