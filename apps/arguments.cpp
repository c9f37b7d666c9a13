#include "arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "workflows/run.hpp"

namespace mesofit::app {
namespace {

constexpr int most_jobs = 4096;

template <class Number>
std::optional<Number> read_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

/// CLI11's own conversion would read 010 as 8 and -1 as a large seed.
template <class Number>
void add_whole_number(CLI::App& command, const std::string& flag, std::optional<Number>& value, Number least,
                      Number most, const std::string& help) {
  const auto set = [&value, flag, least, most](const std::string& text) {
    value = read_number<Number>(text);
    if (!value || *value < least || *value > most) {
      throw InputError({.key = flag}, fmt::format("\"{}\" cannot be used", text),
                       fmt::format("give a whole number from {} to {}", least, most));
    }
  };
  command.add_option_function<std::string>(flag, set, help)->type_name("N");
}

void add_set_option(CLI::App& command, std::map<std::string, double>& values) {
  const auto set = [&values](const std::vector<std::string>& settings) {
    for (const std::string_view setting : settings) {
      const std::size_t sign = setting.find('=');
      const auto value = read_number<double>(trimmed(setting.substr(sign + 1)));
      if (sign == std::string_view::npos || !value || !std::isfinite(*value)) {
        throw InputError({.key = "--set"}, fmt::format("cannot read \"{}\"", setting), "write it as E=31000 or ft=2.5");
      }
      values[std::string(trimmed(setting.substr(0, sign)))] = *value;
    }
  };
  command
      .add_option_function<std::vector<std::string>>("--set", set,
                                                     "The value of a parameter or constant; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
}

void add_study_options(CLI::App& command, StudyCommand& parsed) {
  study::Overrides& overrides = parsed.overrides;
  command.add_option("study", parsed.study, "The study file")->required()->type_name("FILE");
  command.add_option("--out", parsed.out, "The output folder (for beam.toml: beam.out)")->type_name("DIR");
  add_whole_number(command, "--samples", overrides.samples, 1, study::most_samples, "The size of the design");
  add_whole_number<Seed>(command, "--seed", overrides.seed, 0, std::numeric_limits<std::int64_t>::max(),
                         "The source of all randomness");
  add_whole_number(command, "--ranks-per-simulation", overrides.ranks_per_simulation, 1, 1 << 20,
                   "The ranks that share one simulation");
  add_whole_number(command, "--jobs", parsed.jobs, 1, most_jobs,
                   "The computing ranks to start (one for each core); without effect under mpirun or srun");
}

/// CLI11 would only say that a subcommand is required.
void check_command_word(const CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands(nullptr)) {
    names.push_back(command->get_name());
  }
  if (!word.starts_with('-') && std::ranges::find(names, word) == names.end()) {
    throw InputError({}, fmt::format("\"{}\" is not a command", word), suggestion(word, names));
  }
}

}  // namespace

Command parse_arguments(int count, const char* const* words) {
  CLI::App app("Material parameters of concrete from lab curves, with error bars.", "mesofit");
  app.set_version_flag("--version", "mesofit " MESOFIT_VERSION);
  app.require_subcommand(1);
  app.footer(
      "To begin: mesofit example tension && mesofit identify tension/study.toml\n"
      "Exit status: 0 done; 1 the run failed; 2 bad input, nothing run; 75 stopped early, run it again to go on.");

  ExampleCommand example;
  CLI::App* example_command = app.add_subcommand("example", "List the examples, or copy one");
  example_command->add_option("name", example.name, "The example to copy")->type_name("NAME");
  example_command->add_option("folder", example.folder, "Where to put it (a folder of its name)")->type_name("DIR");

  StudyCommand run;
  add_study_options(*app.add_subcommand("check", "Validate a study and its data, and print what will run"), run);
  for (const workflows::Workflow* workflow : workflows::all_workflows()) {
    CLI::App* command = app.add_subcommand(workflow->name, workflow->summary);
    add_study_options(*command, run);
    command->callback([&run, workflow] { run.workflow = workflow; });
  }
  add_set_option(*app.get_subcommand("simulate"), run.overrides.values);

  if (count == 1) {
    fmt::print(stderr, "{}", app.help());
    return Answered{2};
  }
  check_command_word(app, words[1]);
  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return Answered{app.exit(error) == 0 ? 0 : 2};
  }

  if (example_command->parsed()) {
    example.folder = example.folder.empty() ? std::filesystem::path(example.name) : example.folder;
    return example;
  }
  if (run.out.empty()) {
    run.out = run.study.stem().string() + ".out";
  }
  return run;
}

}  // namespace mesofit::app
