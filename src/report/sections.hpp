#pragma once

#include "report/document.hpp"
#include "report/result.hpp"

/// The sections of the page, a file each. One that finds nothing to show in a result adds nothing.
namespace mesofit::report {

/// The estimates with their verdicts, or the values of a single run.
void add_parameters(Document& page, const Result& result);
/// Each experiment's peak and work, and its curves over the data.
void add_curves(Document& page, const Result& result);
void add_posteriors(Document& page, const Result& result);
void add_correlations(Document& page, const Result& result);
/// Estimated against true values, on simulations that the networks have not seen.
void add_validation(Document& page, const Result& result);
/// The aggregates and the crack.
void add_specimens(Document& page, const Result& result);
/// The curves of the samples, and the spread of their peaks and works.
void add_design(Document& page, const Result& result);
/// Peak and work against each parameter.
void add_influences(Document& page, const Result& result);
/// Failures, times and the size of the simulations.
void add_cost(Document& page, const Result& result);
/// Parts of the section on cost: where in the ranges samples failed, and what each team did when.
void add_failure_map(Document& page, const Result& result);
void add_timeline(Document& page, const Result& result);
void add_method(Document& page, const Result& result);

}  // namespace mesofit::report
