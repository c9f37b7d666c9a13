#pragma once

#include <string>

#include "analysis/scatter.hpp"
#include "report/svg/panel.hpp"

/// The panels that show a comparison. `name` is the experiment's.
namespace mesofit::report {

/// The runs, and the fitted band if there is one, over the data.
[[nodiscard]] Panel runs_panel(const analysis::CurveResult& comparison, const std::string& name);

/// The data and the fitted band less the fitted mean. The comparison must have a fit.
[[nodiscard]] Panel residuals_panel(const analysis::CurveResult& comparison, const std::string& name);

/// The mean and the quantiles of the experiment's `curve` in one group, under the data, on axes that serve all groups.
[[nodiscard]] Panel bands_panel(const analysis::CurveResult& comparison, std::size_t curve,
                                const std::vector<analysis::ScatterGroup>& groups, const analysis::ScatterGroup& shown,
                                std::string note);

/// The band of a prediction, under the data if there are any.
[[nodiscard]] Panel prediction_panel(const analysis::PredictedCurve& curve, const std::string& name);

/// The comparison must have a fit.
struct NamedFit {
  std::string name;
  const analysis::CurveResult* comparison;
};

/// Several fits of the same data over them, and then less them.
[[nodiscard]] std::vector<Panel> rival_panels(const std::vector<NamedFit>& fits, const std::string& name);

/// The curves of the design under the data.
[[nodiscard]] Panel design_panel(const analysis::CurveResult& comparison, const std::string& name);

}  // namespace mesofit::report
