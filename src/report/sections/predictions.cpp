#include <fmt/format.h>

#include <cmath>

#include "report/figures/curve_plots.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

Table widths_table(const analysis::Summary& result) {
  Table table{.caption =
                  "What makes the band of each peak wide: the standard deviation that each source causes, over the "
                  "peak. Their squares add up. Only the first falls with more data of the kind that was fitted.",
              .columns = {{"Experiment", false},
                          {"Parameters"},
                          {"Model, between tests"},
                          {"Specimens"},
                          {"Model, along the curve"},
                          {"Noise"}}};
  for (const analysis::Prediction& prediction : result.predictions) {
    const auto& [parameters, between_tests, specimens, along_curve, noise] = prediction.peak.sources;
    table.rows.push_back({{prediction.name}});
    for (const double std : {parameters, between_tests, specimens, along_curve, noise}) {
      table.rows.back().push_back({std > 0 ? percent(std / std::abs(prediction.peak.median)) : "–"});
    }
  }
  return table;
}

Figure prediction_figure(const analysis::Prediction& prediction) {
  Figure figure{fmt::format("The prediction of experiment {}, {}", prediction.name, prediction.description),
                fmt::format("The band is from {}, and should hold nine in ten measurements on a new specimen. No "
                            "measurement of this experiment had a part in it.",
                            counted(prediction.simulations, "simulation"))};
  for (const analysis::PredictedCurve& curve : prediction.curves) {
    if (!curve.whole.x.empty()) {
      figure.panels.push_back(prediction_panel(curve, prediction.name));
    }
  }
  return figure;
}

}  // namespace

void add_predictions(Document& page, const analysis::Summary& result) {
  if (result.predictions.empty()) {
    return;
  }
  page.heading("Predictions");
  for (const analysis::Prediction& prediction : result.predictions) {
    const analysis::PredictedNumber& peak = prediction.peak;
    if (!peak.measured.empty() && !peak.holds(peak.measured_mean())) {
      page.caution("This prediction missed", prediction_in_words(prediction));
    } else {
      page.paragraph(prediction_in_words(prediction));
    }
    page.figure(prediction_figure(prediction));
  }
  page.table(widths_table(result));
}

}  // namespace mesofit::report
