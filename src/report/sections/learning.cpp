#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

std::string signed_percent(double share) {
  return (std::abs(share) < 5e-4 ? "0.0" : typeset(fmt::format("{:+.1f}", 100 * share))) + " %";
}

Panel history_panel(const analysis::HistoryCheck& history) {
  const std::string title = fmt::format("{:g} mm", history.length);
  PlotLayout layout{.x = {"strain", "1"}, .y = {"stress", "MPa"}, .note = title};
  layout.x.range.include(history.simulated.x);
  layout.y.range.include(history.simulated.y);
  layout.y.range.include(history.learned.y);
  Plot plot(layout);
  plot.line(history.simulated.x, history.simulated.y, {.stroke = colour::grey, .width = 2.5}, "simulated");
  plot.line(history.learned.x, history.learned.y, {.stroke = colour::blue}, "learned");
  return plot.panel(title);
}

}  // namespace

void add_learning(Document& page, const analysis::LearningSummary& learning, const std::string& file) {
  page.heading("The material");
  page.paragraph(fmt::format(R"(It is in {}. Use it with law = "learned" and that file.)", file));
  Table table{
      "The learned material against the simulated histories. Only the sizes that it was not trained on test it.",
      {{"Size", false}, {"Trained on", false}, {"Stress, rms over the peak"}, {"Peak"}, {"Work"}}};
  const std::string mean = learning.specimens > 1
                               ? fmt::format("Each simulated curve is the mean of {} specimens.", learning.specimens)
                               : "";
  Figure unseen{"Histories that it was not trained on", mean};
  Figure seen{"Histories that it was trained on", mean};
  for (const analysis::HistoryCheck& history : learning.histories) {
    table.rows.push_back({{fmt::format("{:g} mm", history.length)},
                          {history.is_trained ? "yes" : "no"},
                          {fmt::format("{:.1f} %", 100 * history.rms_error)},
                          {signed_percent(history.peak_error)},
                          {signed_percent(history.work_error)}});
    (history.is_trained ? seen : unseen).panels.push_back(history_panel(history));
  }
  page.table(table);
  page.figure(unseen);
  page.figure(seen);
  page.facts("Training", {{"modulus", significant(learning.modulus) + " MPa"},
                          {"linear up to a strain of", typeset(significant(learning.onset))},
                          {"hidden layers", fmt::format("{}", fmt::join(learning.layers, ", "))},
                          {"iterations", fmt::format("{}", fmt::join(learning.iterations, " and "))},
                          {"support vectors", fmt::to_string(learning.support_vectors)},
                          {"their C and γ", fmt::format("{:g} and {:g}", learning.penalty, learning.gamma)},
                          {"right in cross-validation", fmt::format("{:.1f} %", 100 * learning.accuracy)}});
}

}  // namespace mesofit::report
