#include "commands/check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands/command.hpp"
#include "commands/forecast.hpp"
#include "core/channels.hpp"
#include "models/command_model.hpp"
#include "report/text/numbers.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

using report::counted;

std::string lines_of(const study::Comparison& comparison) {
  std::string text = fmt::format("  {} over {}", comparison.y, comparison.x);
  if (!comparison.at.empty()) {
    const auto [first, last] = std::ranges::minmax(comparison.at);
    text += fmt::format(", at {} from {:.4g} to {:.4g}", counted(comparison.at.size(), "point"), first, last);
  }
  if (!comparison.data) {
    return text + ", without data\n";
  }
  const std::string unit = channel_unit(comparison.y);
  text += fmt::format("; peak {}, noise {:.3g}\n",
                      report::with_unit(fmt::format("{:.4g}", comparison.data->peak), unit == "1" ? "" : unit),
                      comparison.data->noise);
  for (const labdata::MeasuredCurve& file : comparison.data->files) {
    text += fmt::format("    {}: {}{}\n", file.file, counted(file.centre.x.size(), "row"), file.low ? ", a band" : "");
  }
  return text;
}

std::string lines_of(const models::CommandModel& command) {
  std::string text;
  for (const models::NamedFile& file : command.named_files()) {
    text += file.why_not.empty() ? fmt::format("  watched: {}\n", file.path.string())
                                 : fmt::format("  not watched, since {}: {}\n", file.why_not, file.path.string());
  }
  return text;
}

/// Adds those that it lacks.
template <class Item>
void unite(std::vector<Item>& items, const std::vector<Item>& more) {
  for (const Item& item : more) {
    if (std::ranges::count(items, item) == 0) {
      items.push_back(item);
    }
  }
}

/// What only this command would say of the study is added to `told`.
std::string line_of(const Command& command, study::Study& told, const study::Overrides& overrides) {
  if (command.needs_posterior && told.posterior_folder.empty()) {
    return "";
  }
  study::Study study = told;
  try {
    if ((command.applies_sweep && study.scatter.changes_parameters) || (command.holds_meshes && study.mesh_varies)) {
      study = study::read_study(study.file, command.adapt(overrides));
    }
    command.check(study);
    unite(told.notices, study.notices);
    unite(told.warnings, study.warnings);
    const std::string work =
        command.work != nullptr ? command.work(study) : counted(command.width(study), "simulation") + ", each";
    return fmt::format("  {:<9} {} on {}\n", command.name, work, counted(study.ranks_per_simulation, "rank"));
  } catch (const InputError& error) {
    return fmt::format("  {:<9} not possible: {}\n", command.name, error.cause());
  }
}

}  // namespace

std::string describe_check(const std::filesystem::path& file, const study::Overrides& overrides,
                           const std::filesystem::path& out, bool has_trial) {
  study::Study study = study::read_study(file, overrides);
  std::string text = fmt::format("{} is valid; seed {}.\n", study.file.string(), study.seed);
  if (!study.parameters.empty()) {
    text += "\nParameters\n";
  }
  for (const auto& [name, prior, value, unit, may_vanish] : study.parameters) {
    text += fmt::format("  {:<14} {}, value {}\n", name, prior.description(),
                        report::with_unit(fmt::format("{:.6g}", value), unit == "1" ? "" : unit));
  }
  for (const study::Experiment& experiment : study.experiments) {
    text += fmt::format("\nExperiment {}: {}{}{}\n  channels: {}\n", experiment.name, experiment.description,
                        experiment.model->is_random() ? ", with a new specimen in each sample" : "",
                        experiment.is_predicted ? "; it is predicted, and not fitted" : "",
                        fmt::join(experiment.model->channel_names(), ", "));
    if (const models::CommandModel* program = models::as_command(*experiment.model)) {
      text += lines_of(*program);
    }
    if (const auto& size = experiment.size) {
      text += fmt::format("  about {} unknowns, and {:.2g} GB a rank in a team of {}\n",
                          report::significant(size->unknowns, 2), size->bytes_a_rank(study.ranks_per_simulation) / 1e9,
                          study.ranks_per_simulation);
    }
    for (const study::Comparison& comparison : experiment.comparisons) {
      text += lines_of(comparison);
    }
    text += report::measured_lines(experiment.measured);
    for (const study::FieldComparison& field : experiment.fields) {
      text += fmt::format("  field: {}; {}\n", field.data->source, counted(field.data->readings.size(), "value"));
    }
  }
  text += study.values.empty() ? "" : "\nValues\n";
  for (const study::Value& value : study.values) {
    text += fmt::format("  {}: {:.6g}{}, std {:.3g}{}\n", value.text, value.mean(),
                        value.measured.size() > 1 ? fmt::format(", the mean of {}", value.measured.size()) : "",
                        value.std, value.is_predicted ? "; it is predicted, and not fitted" : "");
  }
  text += "\nWhat will run\n";
  for (const Command* command : all_commands()) {
    text += line_of(*command, study, overrides);
  }
  text += describe_forecast(study, has_trial ? cost_by_trial(study) : expected_cost(study, out));
  for (const std::string& notice : study.notices) {
    text += fmt::format("\nnote: {}\n", notice);
  }
  for (const Warning& warning : study.warnings) {
    text += fmt::format("\nwarning ({}): {}\n", warning.code, warning.message);
  }
  return text;
}

}  // namespace mesofit::commands
