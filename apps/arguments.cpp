#include "arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <limits>

#include "core/machine.hpp"
#include "core/text.hpp"

namespace mesofit::app {
namespace {

using Action = StudyCommand::Action;
using Flags = std::vector<const commands::Flag*>;

constexpr int most_jobs = 4096;

template <class Number>
void add_whole_number(CLI::App& command, const std::string& flag, std::optional<Number>& value, Number least,
                      Number most, const std::string& help) {
  const auto set = [&value, flag, least, most](const std::string& text) {
    value = commands::whole_number(flag, text, least, most);
  };
  command.add_option_function<std::string>(flag, set, help)->type_name("N");
}

/// Those that every command on a study has.
void add_study_options(CLI::App& command, StudyCommand& parsed) {
  study::Overrides& overrides = parsed.choices.overrides;
  command.add_option("study", parsed.study, "The study file")->required()->type_name("FILE");
  command.add_option("--out", parsed.out, "The output folder (for beam.toml: beam.out)")->type_name("DIR");
  add_whole_number<Seed>(command, "--seed", overrides.seed, 0, std::numeric_limits<std::int64_t>::max(),
                         "The source of all randomness");
  add_whole_number(command, "--ranks-per-simulation", overrides.ranks_per_simulation, 1, 1 << 20,
                   "The ranks that share one simulation");
  add_whole_number(command, "--jobs", parsed.jobs, 1, most_jobs,
                   "The computing ranks to start (one for each core); without effect under mpirun or srun");
}

void declare(CLI::App& command, const commands::Flag& flag) {
  CLI::Option* option = flag.value_name == nullptr ? command.add_flag(flag.name)
                                                   : command.add_option(flag.name)->type_name(flag.value_name);
  option->description(flag.help);
  if (flag.may_repeat) {
    option->take_all();
  }
  if (flag.takes_many) {
    option->expected(1, -1)->allow_extra_args();
  }
  if (flag.excludes != nullptr) {
    option->excludes(flag.excludes);
  }
}

/// A switch may be turned off again, as in `--partial=false`.
bool is_given(const CLI::App& command, const commands::Flag& flag) {
  const CLI::Option* option = command.get_option_no_throw(flag.name);
  return option != nullptr && option->count() > 0 && (flag.value_name != nullptr || option->as<bool>());
}

/// Hands each flag the values that the command line has given it.
void apply(const CLI::App& command, const Flags& flags, commands::Choices& choices) {
  for (const commands::Flag* flag : flags) {
    if (!is_given(command, *flag)) {
      continue;
    }
    const CLI::Option* option = command.get_option(flag->name);
    if (flag->value_name == nullptr) {
      flag->apply("", choices);
    } else if (flag->may_repeat) {
      std::ranges::for_each(option->results(), [&](const std::string& value) { flag->apply(value, choices); });
    } else {
      flag->apply(option->as<std::string>(), choices);
    }
  }
}

bool has_flag(const Flags& flags, std::string_view name) {
  return std::ranges::any_of(flags, [&](const commands::Flag* flag) { return flag->name == name; });
}

/// The flags of all commands that a job script can pass on, each name once.
Flags flags_of_jobs() {
  Flags flags;
  for (const commands::Command* command : commands::all_commands()) {
    std::ranges::copy_if(command->flags, std::back_inserter(flags), [&](const commands::Flag* flag) {
      return flag->in_job_script != nullptr && !has_flag(flags, flag->name);
    });
  }
  return flags;
}

/// A subcommand on a study, which applies its flags once they are parsed.
void add_study_command(CLI::App& command, const Flags& flags, StudyCommand& parsed, Action action,
                       const commands::Command* descriptor = nullptr) {
  add_study_options(command, parsed);
  std::ranges::for_each(flags, [&](const commands::Flag* flag) { declare(command, *flag); });
  command.callback([&command, &parsed, flags, action, descriptor] {
    parsed.action = action;
    parsed.command = descriptor;
    apply(command, flags, parsed.choices);
  });
}

void add_submit_command(CLI::App& app, StudyCommand& parsed) {
  CLI::App& submit = *app.add_subcommand("submit", "Send a command to SLURM, in as many jobs as it takes");
  std::vector<std::string> names(commands::all_commands().size());
  std::ranges::transform(commands::all_commands(), names.begin(), &commands::Command::name);
  const auto choose = [&parsed, names](const std::string& word) {
    parsed.command = commands::command_named(word);
    if (parsed.command == nullptr) {
      throw InputError({}, fmt::format("\"{}\" is not a command that can be submitted", word), suggestion(word, names));
    }
  };
  submit.add_option_function<std::string>("command", choose, fmt::format("One of {}", fmt::join(names, ", ")))
      ->required()
      ->type_name("");
  add_study_options(submit, parsed);
  for (const study::SlurmKey& key : study::slurm_keys()) {
    const auto set = [&parsed, name = key.name](const std::vector<std::string>& values) {
      parsed.choices.overrides.slurm[name] = values;
    };
    submit.add_option_function<std::vector<std::string>>(key.flag(), set, key.meaning)
        ->type_name("TEXT")
        ->allow_extra_args(false);
  }
  std::ranges::for_each(flags_of_jobs(), [&](const commands::Flag* flag) { declare(submit, *flag); });
  const CLI::Option* dry_run = submit.add_flag("--dry-run")->description("Print the job script, and submit nothing");

  submit.callback([&submit, &parsed, dry_run] {
    // It has the flags of all commands, and would drop those that the submitted one lacks.
    for (const commands::Flag* flag : flags_of_jobs()) {
      if (is_given(submit, *flag) && !has_flag(parsed.command->flags, flag->name)) {
        throw InputError({.key = flag->name}, fmt::format("{} has no such flag", parsed.command->name), "leave it out");
      }
    }
    apply(submit, parsed.command->flags, parsed.choices);
    parsed.action = *dry_run ? Action::print_script : Action::submit;
  });
}

void add_study_commands(CLI::App& app, StudyCommand& parsed) {
  // Those with a value say how much a command would run.
  Flags sizes = flags_of_jobs();
  std::erase_if(sizes, [](const commands::Flag* flag) { return flag->value_name == nullptr; });
  sizes.push_back(&commands::trial_flag);
  add_study_command(*app.add_subcommand("check", "Validate a study and its data, and print what will run"), sizes,
                    parsed, Action::check);
  for (const commands::Command* command : commands::all_commands()) {
    add_study_command(*app.add_subcommand(command->name, command->summary), command->flags, parsed, Action::run,
                      command);
  }
  add_submit_command(app, parsed);
  add_study_command(*app.add_subcommand("status", "Show how far a study is"), {&commands::samples_flag}, parsed,
                    Action::status);
}

CLI::App& add_compare_command(CLI::App& app, CompareCommand& parsed) {
  CLI::App& command = *app.add_subcommand("compare", "Tell which of several models the same data prefer");
  study::Overrides& overrides = parsed.job.overrides;
  command.add_option("studies", parsed.job.studies, "A study file for each model")->required()->type_name("FILE");
  command
      .add_option_function<std::string>(
          "--out", [&parsed](const std::string& folder) { parsed.job.out = folder; },
          "The output folder, with one for each study in it (compare.out, and each study's usual one)")
      ->type_name("DIR");
  add_whole_number<Seed>(command, "--seed", overrides.seed, 0, std::numeric_limits<std::int64_t>::max(),
                         "The source of all randomness");
  add_whole_number(command, "--samples", overrides.samples, 1, study::most_samples,
                   "The number of samples in each design");
  add_whole_number(command, "--rounds", overrides.rounds, 1, study::most_rounds, "The rounds of each identification");
  add_whole_number(command, "--ranks-per-simulation", overrides.ranks_per_simulation, 1, 1 << 20,
                   "The ranks that share one simulation");
  add_whole_number(command, "--jobs", parsed.jobs, 1, most_jobs, "The computing ranks to start (one for each core)");
  command.add_flag("--retry-failed", overrides.retry_failed, commands::retry_flag.help);
  return command;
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

CLI::App& add_dic_command(CLI::App& app, commands::DicJob& parsed, std::optional<int>& jobs) {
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
    parsed.settings.correlator.threads = jobs.value_or(available_cores());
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

Invocation parse_arguments(int count, const char* const* words) {
  CLI::App app("Material parameters of concrete from lab curves, with error bars.", "mesofit");
  app.set_version_flag("--version", "mesofit " MESOFIT_VERSION);
  app.require_subcommand(1);
  app.footer(
      "To begin: mesofit example plain-beam && cd plain-beam && mesofit fit study.toml\n"
      "Exit status: 0 done; 1 the run failed; 2 bad input, nothing run; 75 stopped early, run it again to go on.");

  ExampleCommand example;
  CLI::App* example_command = app.add_subcommand("example", "List the examples, or copy one");
  example_command->add_option("name", example.name, "The example to copy")->type_name("NAME");
  example_command->add_option("folder", example.folder, "Where to put it (a folder of its name)")->type_name("DIR");

  ReadCommand read;
  const CLI::App& read_command = add_read_command(app, read);

  commands::DicJob dic{.out = "dic.out"};
  std::optional<int> threads;
  const CLI::App& dic_command = add_dic_command(app, dic, threads);

  StudyCommand run;
  add_study_commands(app, run);

  CompareCommand compare;
  const CLI::App& compare_command = add_compare_command(app, compare);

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
  if (compare_command.parsed()) {
    return compare;
  }
  if (run.command != nullptr) {
    run.choices.overrides = run.command->adapt(run.choices.overrides);
  }
  if (run.out.empty()) {
    run.out = run.study.stem().string() + ".out";
  }
  return run;
}

}  // namespace mesofit::app
