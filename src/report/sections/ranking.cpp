#include <fmt/format.h>

#include <algorithm>

#include "report/figures/curve_plots.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

Table ranking_table(const analysis::RankingSummary& result) {
  Table table{
      .caption =
          "The models, the best first. The two scores are natural logarithms, less that of the first model, so "
          "−3 means 20 times less likely. The error is that of the best fit, over the peak.",
      .columns = {
          {"Study", false}, {"Parameters"}, {"Evidence"}, {"Probability"}, {"Cross-validation"}, {"RMS error"}}};
  const analysis::Evidence& best = result.ranking[0].summary.evidence.value();
  for (const analysis::Rival& rival : result.ranking) {
    const analysis::Evidence& own = rival.summary.evidence.value();
    const std::optional<double> error = rms_error_of_all(rival.summary);
    table.rows.push_back(
        {{rival.study, rival.summary.findings.data_lie_outside_model() ? "the data lie outside it"
                                                                       : "its report is in " + rival.folder},
         {fmt::to_string(rival.summary.parameters.size())},
         {typeset(fmt::format("{:.1f}", own.of_data - best.of_data))},
         {fmt::format("{:.3f}", rival.probability)},
         {typeset(fmt::format("{:.1f}", own.cross_validation - best.cross_validation))},
         {error ? percent(*error) : "–"}});
  }
  return table;
}

/// Each study may have its own names and order, so a curve is known by its data.
std::vector<NamedFit> fits_of(const analysis::CurveResult& curve, const analysis::RankingSummary& result) {
  std::vector<NamedFit> fits;
  for (const analysis::Rival& rival : result.ranking) {
    for (const analysis::ExperimentResult& experiment : rival.summary.experiments) {
      for (const analysis::CurveResult& own : experiment.comparisons) {
        if (own.fit && own.at == curve.at && own.data == curve.data) {
          fits.push_back({rival.study, &own});
        }
      }
    }
  }
  return fits;
}

}  // namespace

void add_ranking(Document& page, const analysis::RankingSummary& result) {
  page.heading("Which model do the data prefer?");
  page.paragraph(ranking_in_words(result));
  page.table(ranking_table(result));
  page.heading("Fits");
  for (const analysis::ExperimentResult& experiment : result.ranking[0].summary.experiments) {
    for (const analysis::CurveResult& curve : experiment.comparisons) {
      if (curve.fit) {
        page.figure({fmt::format("Experiment {}: the best fit of each model", experiment.name),
                     "The second panel has the data subtracted. The models can be told apart where they differ by more "
                     "than the noise.",
                     rival_panels(fits_of(curve, result), experiment.name)});
      }
    }
  }
  page.heading("Method");
  page.paragraph(
      "Each study was identified on its own. Its evidence is how likely the data are under the model, in the mean over "
      "its ranges. A further parameter therefore pays only if it improves the fit by more than chance, and needlessly "
      "wide ranges count against a model. The cross-validation leaves out each experiment in turn, or each quarter of "
      "the curves if there is only one, and scores how well the rest predicts it. It hardly depends on the ranges.");
}

}  // namespace mesofit::report
