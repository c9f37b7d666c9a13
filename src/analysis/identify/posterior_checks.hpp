#pragma once

#include "analysis/summary/findings.hpp"
#include "inference/identification.hpp"
#include "study/study.hpp"

/// Whether an identification is to be believed.
namespace mesofit::analysis {

/// AtBound or InTailOfPrior for each parameter whose posterior presses against its prior.
[[nodiscard]] Findings check_bounds(const study::Study& study, const inference::Posterior& posterior);

/// DataOutsideModel, if the test says so.
[[nodiscard]] Findings check_plausibility(const inference::Plausibility& test);

/// Both, and whether the chains have converged on one peak.
[[nodiscard]] Findings check_posterior(const study::Study& study, const inference::Identification& identification);

/// LowCoverage for each parameter whose intervals miss too often. That share of the trials had an error along the
/// curves whose size the likelihood was not told.
[[nodiscard]] Findings check_coverage(const inference::Validation& validation, double share_with_unknown_error);

}  // namespace mesofit::analysis
