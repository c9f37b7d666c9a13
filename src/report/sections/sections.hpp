#pragma once

#include <optional>
#include <span>
#include <string>

#include "analysis/each.hpp"
#include "analysis/fit.hpp"
#include "analysis/identify.hpp"
#include "analysis/learn.hpp"
#include "analysis/plan.hpp"
#include "analysis/ranking.hpp"
#include "analysis/scatter.hpp"
#include "report/html/document.hpp"
#include "report/run.hpp"

/// The sections of a page. One that finds nothing to show in a summary adds nothing.
namespace mesofit::report {

// For any summary.

void add_warnings(Document& page, const Run& run);
void add_notices(Document& page, const Run& run);

/// The estimates with their verdicts, or the values of a single run.
void add_parameters(Document& page, const analysis::Summary& result);

/// Each experiment's peak and work, and its curves over the data.
void add_curves(Document& page, const analysis::Summary& result);
/// The same for a best fit, with the test of whether the model can produce the data if there was one.
void add_fitted_curves(Document& page, const analysis::Summary& result,
                       const std::optional<analysis::Plausibility>& plausibility);

/// The measured fields against the model: residuals, loads and sensitivities.
void add_fields(Document& page, const analysis::Summary& result, bool shows_widening = false);

/// The measurements that were corrected, before and after.
void add_corrections(Document& page, const analysis::Summary& result);

/// Bazant's plot, for beams of several sizes.
void add_size_effect(Document& page, const analysis::Summary& result);

/// The aggregates and the crack. A caption calls the specimen `subject`.
void add_specimens(Document& page, const analysis::Summary& result, std::string_view subject = "It");

/// The fitted materials as text, and what their laws can draw.
void add_materials(Document& page, const analysis::Summary& result);

void add_posteriors(Document& page, const analysis::Summary& result);
void add_correlations(Document& page, const analysis::Summary& result,
                      const std::string& title = "Correlations of the posterior",
                      std::span<const analysis::Combination> combinations = {});

/// Estimated against true values, on simulations that the networks have not seen.
void add_validation(Document& page, const analysis::Summary& result);

/// The curves of the samples, and the spread of their peaks and works.
void add_design(Document& page, const analysis::Summary& result);

/// Peak and work against each parameter.
void add_influences(Document& page, const analysis::Summary& result);

/// Failures, times and the size of the simulations.
void add_cost(Document& page, const analysis::Summary& result, const Run& run);

/// Opens the section on the method. The other `add_method_of_...` go on with it.
void add_method_of_design(Document& page, const Run& run);

// For an identification.

void add_rounds(Document& page, const analysis::IdentificationSummary& result);
/// How the chains have fared, and their draws in pairs.
void add_chain(Document& page, const analysis::IdentificationSummary& result);
void add_method_of_identification(Document& page, const analysis::IdentificationSummary& result);

// For `identify` and `fit` alike.

/// The measured numbers beside the best fit's.
void add_values(Document& page, const analysis::Summary& result);
/// How large each source of error is, the intervals of an exact model, and the scatter between specimens.
void add_errors(Document& page, const analysis::Summary& result);
/// Each band over its measurement, and the sources of its width.
void add_predictions(Document& page, const analysis::Summary& result);

// For files that were identified in turn, and for a comparison of models.

void add_batch(Document& page, const analysis::SpecimensSummary& result);
void add_single_specimens(Document& page, const analysis::SpecimensSummary& result);
void add_ranking(Document& page, const analysis::RankingSummary& result);

// For a fit: the estimates with their verdicts, and how the search went.

void add_fitted_parameters(Document& page, const analysis::FitSummary& result);
void add_search(Document& page, const analysis::FitSummary& result);

// For scatter: the distributions of peak and work, the curves' quantiles, and a few specimens.

void add_scatter(Document& page, const analysis::ScatterSummary& result);
void add_bands(Document& page, const analysis::ScatterSummary& result);
void add_crack_patterns(Document& page, const analysis::ScatterSummary& result);
void add_method_of_scatter(Document& page, const analysis::ScatterSummary& result);

// For a plan: the intervals to expect; which experiments, parts of curves and samples they need; Sobol indices.

void add_expectations(Document& page, const analysis::PlanSummary& result);
void add_choices(Document& page, const analysis::PlanSummary& result);
void add_sensitivities(Document& page, const analysis::PlanSummary& result);
void add_method_of_plan(Document& page);

/// A learned material, which is in this file, against the simulated histories.
void add_learning(Document& page, const analysis::LearningSummary& learning, const std::string& file);

// Parts that several sections share.

/// With its confidence limits in small print.
[[nodiscard]] Table::Cell estimated_cell(const stochastic::Estimated& estimated);
[[nodiscard]] Table::Cell verdict_cell(const analysis::Estimate& posterior);
/// For the caption of the estimates: what the best fit is.
[[nodiscard]] std::string best_fit_in_words(const analysis::Summary& result);
[[nodiscard]] Table::Cell prior_cell(const analysis::ParameterResult& parameter);
/// The curves of the same channels from several experiments.
[[nodiscard]] Figure overlay_figure(const analysis::Summary& result);
/// Where in the ranges samples failed.
void add_failure_map(Document& page, const analysis::Summary& result, const Run& run);
/// What each team did when.
void add_timeline(Document& page, const Run& run);

/// These three add nothing if the summary has no such part.
void add_derived(Document& page, const analysis::Summary& result);
void add_softening(Document& page, const analysis::Summary& result);
void add_measured_figures(Document& page, const analysis::Summary& result);

}  // namespace mesofit::report
