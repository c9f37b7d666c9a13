#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "report/figures/sample_statistics.hpp"
#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"
#include "report/text/readable.hpp"

namespace mesofit::report {
namespace {

Table failures_table(const analysis::Summary& result) {
  constexpr std::size_t longest_reason = 400;
  Table table{
      .caption =
          "Why simulations failed. Reasons that differ only in their numbers are counted together, under "
          "that of the first simulation; samples.csv has each. Failed simulations are left out of everything else.",
      .columns = {{"Reason", false}, {"Simulations"}, {"First id in samples.csv"}}};
  int others = result.cost.failed;
  for (const FailureGroup& group : failure_groups(result)) {
    table.rows.push_back({{shortened(group.reason, longest_reason)},
                          {fmt::to_string(group.count)},
                          {fmt::to_string(group.first_sample)}});
    others -= group.count;
  }
  if (others > 0) {
    table.rows.push_back({{"other reasons"}, {fmt::to_string(others)}, {"–"}});
  }
  return table;
}

Facts cost_facts(const analysis::Summary& result, const Run& run) {
  const analysis::Cost& cost = result.cost;
  // A sample is one set of values, with a simulation for each experiment.
  const bool counts_simulations = result.samples.empty() || result.experiments.size() == 1;
  const std::string unit = counts_simulations ? "simulations" : "sets of values";
  const std::string one = counts_simulations ? "simulation" : "set";
  Facts facts{{unit + " run", fmt::to_string(cost.run)},
              {unit + " reused", fmt::to_string(cost.reused)},
              {unit + " failed", fmt::to_string(cost.failed)}};
  if (cost.checks > 0) {
    facts.emplace_back("checks of the best fit", fmt::to_string(cost.checks));
  }
  if (cost.predictions > 0) {
    facts.emplace_back("simulations to predict", fmt::to_string(cost.predictions));
  }
  facts.emplace_back("at a time",
                     counted(run.teams, "simulation") + ", each on " + counted(run.ranks_per_team, "MPI rank"));
  facts.emplace_back("time on the clock", duration_text(run.seconds));
  if (cost.training_seconds > 0) {
    facts.emplace_back("training and search", duration_text(cost.training_seconds));
  }
  facts.emplace_back("all simulations together", duration_text(cost.simulation_seconds));
  if (!result.samples.empty()) {
    const Spread seconds = sample_seconds(result);
    facts.emplace_back("the median " + one, duration_text(seconds.median));
    facts.emplace_back("the slowest " + one, duration_text(seconds.max));
  }
  return facts;
}

std::string fact_text(const std::string& name, double value) {
  if (name.ends_with("fraction")) {
    return significant(100 * value, 3) + " %";
  }
  return is_count(name, value) ? fmt::format("{:.0f}", value) : typeset(significant(value));
}

Facts experiment_facts(const analysis::ExperimentResult& experiment) {
  Facts facts;
  for (const auto& [name, value] : experiment.facts) {
    std::string label = name;
    std::ranges::replace(label, '_', ' ');
    if (name == "crack_area" || name == "dissipated_energy") {
      label += name == "crack_area" ? ", mm²" : ", N mm";
    }
    facts.emplace_back(label, fact_text(name, value));
  }
  return facts;
}

}  // namespace

void add_cost(Document& page, const analysis::Summary& result, const Run& run) {
  page.heading(result.cost.failed > 0 ? "Failures and cost" : "Cost");
  // A single run has no samples, and its warnings tell why it failed.
  if (!result.samples.empty()) {
    page.table(failures_table(result));
  }
  add_failure_map(page, result, run);
  add_timeline(page, run);
  page.facts("This command", cost_facts(result, run));
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    const bool is_mean = !experiment.comparisons.empty() && !experiment.comparisons[0].design.empty();
    page.facts(fmt::format("{} simulation of {}", is_mean ? "An average" : "The", experiment.name),
               experiment_facts(experiment));
  }
}

}  // namespace mesofit::report
