#pragma once

#include "analysis/each.hpp"
#include "analysis/fit.hpp"
#include "analysis/identify.hpp"
#include "analysis/learn.hpp"
#include "analysis/plan.hpp"
#include "analysis/scatter.hpp"
#include "report/report.hpp"

/// How the commands show their summaries, for a program that calls an analysis itself and wants its report.
namespace mesofit::commands {

extern const report::Presentation<analysis::Summary> simulate_presentation;
extern const report::Presentation<analysis::Summary> sample_presentation;
extern const report::Presentation<analysis::IdentificationSummary> identify_presentation;
extern const report::Presentation<analysis::FitSummary> fit_presentation;
extern const report::Presentation<analysis::SpecimensSummary> specimens_presentation;
extern const report::Presentation<analysis::Summary> predict_presentation;
extern const report::Presentation<analysis::ScatterSummary> scatter_presentation;
extern const report::Presentation<analysis::PlanSummary> plan_presentation;
extern const report::Presentation<analysis::LearningSummary> learn_presentation;

}  // namespace mesofit::commands
