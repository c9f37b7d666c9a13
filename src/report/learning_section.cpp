#include <fmt/format.h>

#include "report/json_parts.hpp"
#include "report/numbers.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mesofit::report {
namespace {

std::string signed_percent(double share) {
  return typeset(fmt::format("{:+.1f}", 100 * share)) + " %";
}

std::string history_panel(const HistoryCheck& history) {
  const std::string title = fmt::format("{:g} mm", history.length);
  PlotLayout layout{.x = {"strain", "1"}, .y = {"stress", "MPa"}, .note = title};
  layout.x.range.include(history.simulated.x);
  layout.y.range.include(history.simulated.y);
  layout.y.range.include(history.learned.y);
  Plot plot(layout);
  plot.line(history.simulated.x, history.simulated.y, {.stroke = colour::grey, .width = 2.5}, "simulated");
  plot.line(history.learned.x, history.learned.y, {.stroke = colour::blue}, "learned");
  return plot.markup(title);
}

}  // namespace

void add_learning(Document& page, const Result& result) {
  const Learning& learning = *result.learning;
  page.heading("The material");
  page.paragraph(fmt::format(R"(It is in {}. Use it with law = "learned" and that file.)", learning.file));
  Table table{
      "The learned material against the simulated histories. Only the sizes that it was not trained on test it.",
      {{"Size", false}, {"Trained on", false}, {"Stress, rms over the peak"}, {"Peak"}, {"Work"}}};
  const std::string mean = learning.specimens > 1
                               ? fmt::format("Each simulated curve is the mean of {} specimens.", learning.specimens)
                               : "";
  Figure unseen{"Histories that it was not trained on", mean};
  Figure seen{"Those that it was trained on", mean};
  for (const HistoryCheck& history : learning.histories) {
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

void add_learning_json(Json& root, const Result& result) {
  if (!result.learning) {
    return;
  }
  const Learning& learning = *result.learning;
  root["learn"] = {{"file", learning.file},
                   {"modulus", learning.modulus},
                   {"onset", learning.onset},
                   {"specimens", learning.specimens},
                   {"layers", learning.layers},
                   {"iterations", learning.iterations},
                   {"classifier",
                    {{"support_vectors", learning.support_vectors},
                     {"penalty", learning.penalty},
                     {"gamma", learning.gamma},
                     {"accuracy", learning.accuracy}}}};
  for (const HistoryCheck& history : learning.histories) {
    root["learn"]["histories"].push_back({{"size", history.length},
                                          {"trained", history.is_trained},
                                          {"rms_error", history.rms_error},
                                          {"peak_error", history.peak_error},
                                          {"work_error", history.work_error}});
  }
}

std::string learning_lines(const Learning& learning) {
  std::string text = "    size  trained on  rms error     peak     work\n";
  for (const HistoryCheck& history : learning.histories) {
    text += fmt::format("{:8g}  {:>10}  {:7.1f} % {:+6.1f} % {:+6.1f} %\n", history.length,
                        history.is_trained ? "yes" : "no", 100 * history.rms_error, 100 * history.peak_error,
                        100 * history.work_error);
  }
  return fmt::format("{}\nMaterial: {}\n", text, learning.file);
}

}  // namespace mesofit::report
