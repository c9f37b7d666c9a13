#include <fmt/format.h>

#include <algorithm>

#include "core/evenly_chosen.hpp"
#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

void append_case(analysis::Validation& to, const analysis::Validation& from, std::size_t index) {
  to.truth.push_back(from.truth[index]);
  to.estimate.push_back(from.estimate[index]);
  to.lower.push_back(from.lower[index]);
  to.upper.push_back(from.upper[index]);
}

Panel validation_panel(const analysis::ParameterResult& parameter, std::size_t most_cases) {
  const analysis::Validation& all = parameter.posterior->validation;
  analysis::Validation hits;
  analysis::Validation misses;
  for (const std::size_t i : evenly_chosen(all.truth.size(), most_cases)) {
    append_case(all.truth[i] >= all.lower[i] && all.truth[i] <= all.upper[i] ? hits : misses, all, i);
  }

  const Range prior{parameter.min, parameter.max};
  Plot plot(
      {.size = small_plot,
       .x = {"true " + parameter.name, "", prior, parameter.logarithmic, true},
       .y = {"estimated", "", prior, parameter.logarithmic, true},
       .note = fmt::format("coverage {}, error {}", percent(all.coverage), typeset(significant(all.rms_error, 2)))});
  const auto draw = [&](const analysis::Validation& cases, std::string_view hue) {
    plot.bars(cases.truth, cases.lower, cases.upper, {.stroke = hue, .width = 0.7, .opacity = 0.3});
    plot.dots(cases.truth, cases.estimate, {.stroke = hue, .width = 3});
  };
  draw(hits, colour::blue);
  draw(misses, colour::vermilion);
  const std::array diagonal{prior.low, prior.high};
  plot.line(diagonal, diagonal, {.stroke = colour::ink, .width = 0.8, .dashed = true});
  return plot.panel("Estimated against true " + parameter.name);
}

}  // namespace

void add_validation(Document& page, const analysis::Summary& result) {
  const std::size_t most_cases = std::clamp<std::size_t>(3000 / (result.parameters.size() + 1), 30, 100);
  std::vector<Panel> panels;
  Range coverage;
  std::size_t cases = 0;
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (parameter.posterior && !parameter.posterior->validation.truth.empty()) {
      panels.push_back(validation_panel(parameter, most_cases));
      coverage.include(parameter.posterior->validation.coverage);
      cases = parameter.posterior->validation.truth.size();
    }
  }
  if (panels.empty()) {
    return;
  }
  const std::string lowest = percent(coverage.low);
  const std::string highest = percent(coverage.high);
  page.heading("Do the intervals hold?");
  page.paragraph(
      fmt::format("The method was tried on {} with known parameters and added errors like those of the data, each time "
                  "with networks that had not seen "
                  "that curve. The 90 % intervals held the truth in {} of the cases.",
                  counted(cases, "simulation"), lowest == highest ? lowest : lowest + " to " + highest));
  page.figure({"Estimated against true values on unseen simulations",
               "Each dot is one simulation with its 90 % interval, in orange where that misses the truth. Dots along "
               "the dashed diagonal mean that the curves reveal the parameter; a level cloud means that they do not. "
               "The coverage should be near 90 %. The error is the root mean square of estimate less truth." +
                   (cases > most_cases ? fmt::format(" {} of the simulations are drawn.", most_cases) : ""),
               panels});
}

}  // namespace mesofit::report
