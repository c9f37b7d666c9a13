#pragma once

#include <cstdio>

#include "farm/farm_evaluator.hpp"
#include "workflows/job.hpp"

/// What the user is told of stored samples that are not used, or are used on trust.
namespace mesofit::workflows {

/// Enrols the study's models. Puts first among the notices what has changed since the last run, and any damage of the
/// journal.
void enrol_models(const study::Study& study, store::Store& store, report::Result& result);

/// For the end of a run: the samples that were outdated one by one. They are also told on `stream`, unless it is null.
void note_outdated(const study::Study& study, const farm::StoredEvaluator& evaluator, report::Result& result,
                   std::FILE* stream);

/// Warns of inputs that changed during the run.
void warn_of_changes(const study::Study& study, const farm::FarmEvaluator& evaluator, report::Result& result);

}  // namespace mesofit::workflows
