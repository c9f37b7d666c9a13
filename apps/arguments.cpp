#include "arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "farm/launcher.hpp"
#include "workflows/run.hpp"

namespace mesofit::app {
namespace {

using Action = StudyCommand::Action;

constexpr int most_jobs = 4096;

/// CLI11's own conversion would read 010 as 8 and -1 as a large seed.
template <class Number>
CLI::Option* add_whole_number(CLI::App& command, const std::string& flag, std::optional<Number>& value, Number least,
                              Number most, const std::string& help) {
  const auto set = [&value, flag, least, most](const std::string& text) {
    value = as_number<Number>(text);
    if (!value || *value < least || *value > most) {
      throw InputError({.key = flag}, fmt::format("\"{}\" cannot be used", text),
                       fmt::format("give a whole number from {} to {}", least, most));
    }
  };
  return command.add_option_function<std::string>(flag, set, help)->type_name("N");
}

void add_set_option(CLI::App& command, std::map<std::string, double>& values) {
  const auto set = [&values](const std::vector<std::string>& settings) {
    for (const std::string_view setting : settings) {
      const std::size_t sign = setting.find('=');
      const auto value = as_number<double>(trimmed(setting.substr(sign + 1)));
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

void add_study_options(CLI::App& command, StudyCommand& parsed, const char* samples_help = "The size of the design") {
  study::Overrides& overrides = parsed.overrides;
  command.add_option("study", parsed.study, "The study file")->required()->type_name("FILE");
  command.add_option("--out", parsed.out, "The output folder (for beam.toml: beam.out)")->type_name("DIR");
  add_whole_number(command, "--samples", overrides.samples, 1, study::most_samples, samples_help);
  add_whole_number<Seed>(command, "--seed", overrides.seed, 0, std::numeric_limits<std::int64_t>::max(),
                         "The source of all randomness");
  add_whole_number(command, "--ranks-per-simulation", overrides.ranks_per_simulation, 1, 1 << 20,
                   "The ranks that share one simulation");
  add_whole_number(command, "--jobs", parsed.jobs, 1, most_jobs,
                   "The computing ranks to start (one for each core); without effect under mpirun or srun");
}

void add_retry_flag(CLI::App& command, StudyCommand& parsed) {
  command.add_flag_callback(
      "--retry-failed", [&parsed] { parsed.overrides.retry_failed = true; }, "Simulate the failed samples again");
}

void add_rounds_option(CLI::App& command, StudyCommand& parsed) {
  add_whole_number(command, "--rounds", parsed.overrides.rounds, 1, study::most_rounds,
                   "The rounds of identify; each after the first samples where the posterior lies");
}

void add_budget_option(CLI::App& command, StudyCommand& parsed) {
  add_whole_number(command, "--budget", parsed.overrides.budget, 1, study::most_samples,
                   "The most sets of values that fit may simulate");
}

void add_single_run_options(CLI::App& command, study::Overrides& overrides) {
  add_set_option(command, overrides.values);
  CLI::Option* as_sample = add_whole_number(command, "--as-sample", overrides.as_sample, 0, study::most_samples,
                                            "Take the aggregates of this sample of the design");
  add_whole_number(command, "--as-scatter-sample", overrides.as_sample, 0, study::most_samples,
                   "The same for a sample of scatter's sweep or draws")
      ->each([&overrides](const std::string& /*number*/) { overrides.for_scatter = true; })
      ->excludes(as_sample);
  command.add_flag_callback(
      "--as-fit", [&overrides] { overrides.for_fit = true; }, "Hold the size of the elements, as fit does");
}

/// `submit` has the flags of all commands, and would drop those that the submitted one lacks.
void refuse_idle_flags(const workflows::Workflow& workflow, const study::Overrides& overrides) {
  const auto refuse_if = [&](bool is_idle, const char* flag) {
    if (is_idle) {
      throw InputError({.key = flag}, fmt::format("{} has no such flag", workflow.name), "leave it out");
    }
  };
  refuse_if(overrides.rounds && !workflow.has_rounds, "--rounds");
  refuse_if(overrides.budget && !workflow.searches, "--budget");
  refuse_if(overrides.retry_failed && workflow.is_single_run, "--retry-failed");
}

void add_submit_command(CLI::App& app, StudyCommand& parsed) {
  CLI::App& command = *app.add_subcommand("submit", "Send a command to SLURM, in as many jobs as it takes");
  std::vector<std::string> names(workflows::all_workflows().size());
  std::ranges::transform(workflows::all_workflows(), names.begin(), &workflows::Workflow::name);
  const auto choose = [&parsed, names](const std::string& word) {
    parsed.workflow = workflows::workflow_named(word);
    if (parsed.workflow == nullptr) {
      throw InputError({}, fmt::format("\"{}\" is not a command that can be submitted", word), suggestion(word, names));
    }
  };
  command.add_option_function<std::string>("command", choose, fmt::format("One of {}", fmt::join(names, ", ")))
      ->required()
      ->type_name("");
  add_study_options(command, parsed);
  for (const study::SlurmKey& key : study::slurm_keys()) {
    const auto set = [&parsed, name = key.name](const std::vector<std::string>& values) {
      parsed.overrides.slurm[name] = values;
    };
    command.add_option_function<std::vector<std::string>>(key.flag(), set, key.meaning)
        ->type_name("TEXT")
        ->allow_extra_args(false);
  }
  add_rounds_option(command, parsed);
  add_budget_option(command, parsed);
  add_retry_flag(command, parsed);
  const CLI::Option* dry_run = command.add_flag("--dry-run")->description("Print the job script, and submit nothing");
  command.callback([&parsed, dry_run] {
    refuse_idle_flags(*parsed.workflow, parsed.overrides);
    parsed.action = *dry_run ? Action::print_script : Action::submit;
  });
}

void add_workflow_command(CLI::App& app, const workflows::Workflow& workflow, StudyCommand& parsed) {
  CLI::App& command = *app.add_subcommand(workflow.name, workflow.summary);
  command.callback([&parsed, &workflow] { parsed.workflow = &workflow; });
  if (workflow.searches) {
    add_study_options(command, parsed, "Here the same as --budget");
    add_budget_option(command, parsed);
  } else {
    add_study_options(command, parsed);
  }
  if (workflow.has_rounds) {
    add_rounds_option(command, parsed);
  }
  if (workflow.is_single_run) {
    add_single_run_options(command, parsed.overrides);
  } else {
    add_retry_flag(command, parsed);
  }
  if (workflow.has_design) {
    command.add_flag_callback(
        "--partial", [&parsed] { parsed.action = Action::partial_report; },
        "Simulate nothing, and report from the samples so far into DIR/partial; also beside a running job");
  }
}

void add_study_commands(CLI::App& app, StudyCommand& parsed) {
  CLI::App& check = *app.add_subcommand("check", "Validate a study and its data, and print what will run");
  check.callback([&parsed] { parsed.action = Action::check; });
  add_study_options(check, parsed);
  add_rounds_option(check, parsed);
  add_budget_option(check, parsed);

  for (const workflows::Workflow* workflow : workflows::all_workflows()) {
    add_workflow_command(app, *workflow, parsed);
  }
  add_submit_command(app, parsed);

  CLI::App& status = *app.add_subcommand("status", "Show how far a study is");
  status.callback([&parsed] { parsed.action = Action::status; });
  add_study_options(status, parsed);
}

CLI::App& add_read_command(CLI::App& app, ReadCommand& parsed) {
  CLI::App& command =
      *app.add_subcommand("read", "Print a lab file as mesofit understands it: clean CSV in N, mm and MPa");
  command.add_option("file", parsed.file, "Delimited text, or a workbook in the format xlsx or ods")
      ->required()
      ->type_name("FILE");
  CLI::Option* x = command.add_option("--x")
                       ->description("With --y: only these two columns, each by name or number")
                       ->type_name("COLUMN");
  CLI::Option* y = command.add_option("--y")->type_name("COLUMN")->needs(x);
  x->needs(y);
  command.add_flag("--field", parsed.is_field, "It is a table of displacements: print its valid points")->excludes(x);
  for (const labdata::DialectKey& key : labdata::dialect_keys()) {
    const std::string flag = fmt::format("--{}", key.name);
    const auto set = [&parsed, flag, name = key.name](const std::string& value) {
      parsed.dialect.set(name, value, {.key = flag});
    };
    command.add_option_function<std::string>(flag, set, key.meaning);
  }
  // A field's points have no order, and those without a value are always left out.
  command.get_option("--field")->excludes("--rows", "--missing");
  command.callback([&parsed, x, y] {
    if (*x) {
      parsed.columns = {x->as<std::string>(), y->as<std::string>()};
    }
  });
  return command;
}

CLI::App& add_dic_command(CLI::App& app, workflows::DicJob& parsed, std::optional<int>& jobs) {
  CLI::App& command =
      *app.add_subcommand("dic", "Measure displacements and strains in photographs of a speckled specimen");
  command.add_option("images", parsed.images, "The reference, and then the deformed ones in the order of the test")
      ->required()
      ->type_name("IMAGE");
  command.add_option("--out", parsed.out, "The output folder (dic.out)")->type_name("DIR");
  for (const fullfield::DicKey& key : fullfield::dic_keys()) {
    const std::string flag = fmt::format("--{}", key.name);
    const auto set = [&parsed, flag, name = key.name](const std::string& value) {
      parsed.settings.set(name, value, {.key = flag});
    };
    command.add_option_function<std::string>(flag, set, key.meaning)->type_name(key.kind);
  }
  add_whole_number(command, "--jobs", jobs, 1, most_jobs, "The threads to use (one for each core)");
  command.callback([&parsed, &jobs] {
    if (parsed.images.size() < 2) {
      throw InputError({}, "there is only a reference image", "name one or more deformed images after it");
    }
    parsed.settings.correlator.threads = jobs.value_or(farm::available_cores());
  });
  return command;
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
      "To begin: mesofit example tension && cd tension && mesofit identify study.toml\n"
      "Exit status: 0 done; 1 the run failed; 2 bad input, nothing run; 75 stopped early, run it again to go on.");

  ExampleCommand example;
  CLI::App* example_command = app.add_subcommand("example", "List the examples, or copy one");
  example_command->add_option("name", example.name, "The example to copy")->type_name("NAME");
  example_command->add_option("folder", example.folder, "Where to put it (a folder of its name)")->type_name("DIR");

  ReadCommand read;
  const CLI::App& read_command = add_read_command(app, read);

  workflows::DicJob dic{.out = "dic.out"};
  std::optional<int> threads;
  const CLI::App& dic_command = add_dic_command(app, dic, threads);

  StudyCommand run;
  add_study_commands(app, run);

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
  if (read_command.parsed()) {
    return read;
  }
  if (dic_command.parsed()) {
    return dic;
  }
  if (run.workflow != nullptr && run.workflow->searches) {
    run.overrides.for_fit = true;
    run.overrides.budget = run.overrides.budget ? run.overrides.budget : run.overrides.samples;
  }
  if (run.workflow != nullptr && !run.overrides.for_scatter) {
    run.overrides.for_scatter = run.workflow->sweeps;
  }
  if (run.out.empty()) {
    run.out = run.study.stem().string() + ".out";
  }
  return run;
}

}  // namespace mesofit::app
