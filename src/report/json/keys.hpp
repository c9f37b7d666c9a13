#pragma once

#include <string>

#include "analysis/each.hpp"
#include "analysis/fit.hpp"
#include "analysis/identify.hpp"
#include "analysis/learn.hpp"
#include "analysis/plan.hpp"
#include "analysis/ranking.hpp"
#include "analysis/scatter.hpp"
#include "report/report.hpp"

/// The keys of `result.json` that only some commands have. The root has its `parameters` and `experiments` already.
namespace mesofit::report {

/// The spread of peak and work over a design, and how they go with the parameters.
void add_design_keys(Json& root, const analysis::Summary& result);

void add_identification_keys(Json& root, const analysis::IdentificationSummary& result);
void add_fit_keys(Json& root, const analysis::FitSummary& result);
void add_batch_keys(Json& root, const analysis::SpecimensSummary& result);
void add_ranking_keys(Json& root, const analysis::RankingSummary& result);
void add_scatter_keys(Json& root, const analysis::ScatterSummary& result);
void add_plan_keys(Json& root, const analysis::PlanSummary& result);
void add_learning_keys(Json& root, const analysis::LearningSummary& learning, const std::string& file);

}  // namespace mesofit::report
