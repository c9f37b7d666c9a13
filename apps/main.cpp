#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "arguments.hpp"
#include "commands/check.hpp"
#include "commands/example.hpp"
#include "commands/run.hpp"
#include "commands/slurm/job_script.hpp"
#include "commands/slurm/submit.hpp"
#include "commands/status.hpp"
#include "core/machine.hpp"
#include "core/mpi.hpp"
#include "farm/keeper.hpp"
#include "farm/launcher.hpp"
#include "farm/layout.hpp"
#include "farm/stop_signal.hpp"
#include "fem/petsc.hpp"
#include "fullfield/field_file.hpp"
#include "labdata/clean_csv.hpp"
#include "study/checks/memory.hpp"

namespace mesofit::app {
namespace {

constexpr int failed_status = 1;
constexpr int bad_input_status = 2;

/// The exit status of `action`. Unless `silent`, what it throws is told to the user.
int status_of(const std::function<int()>& action, bool silent = false) {
  const auto tell = [silent](const std::exception& error, int status) {
    if (!silent) {
      fmt::print(stderr, "mesofit: {}\n", error.what());
    }
    return status;
  };
  try {
    return action();
  } catch (const InputError& error) {
    return tell(error, bad_input_status);
  } catch (const Interrupted& error) {
    return tell(error, farm::interrupted_status);
  } catch (const std::exception& error) {
    return tell(error, failed_status);
  }
}

int print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw RunError("the standard output cannot be written");
  }
  return 0;
}

study::Study checked_study(const StudyCommand& asked) {
  study::Study study = study::read_study(asked.study, asked.choices.overrides);
  commands::check_job(*asked.command, study, asked.out);
  return study;
}

using Studies = std::vector<study::Study>;

/// A command that runs on the ranks of a farm.
struct RankWork {
  /// Reads and checks its studies.
  std::function<Studies()> read;
  std::function<std::string(const Studies&, const std::atomic<bool>& stop, const farm::ProgressOutput&)> run;
  /// It says how many simulations a study can keep going.
  const commands::Command* command;
  std::optional<int> jobs;
  std::filesystem::path out;
};

/// Each rank reads the studies for itself, unless it has done so, and one may miss a file that the others see.
int run_as_rank(const RankWork& work, Studies studies) {
  const std::atomic<bool>& stop = farm::catch_stop_signals();
  farm::prepare_rank();
  farm::fork_keeper();
  const MpiEnvironment mpi;
  const auto run = [&] {
    if (!farm::check_launcher(MPI_COMM_WORLD)) {
      return 0;
    }
    try {
      fail_together(MPI_COMM_WORLD, [&] { studies = studies.empty() ? work.read() : std::move(studies); });
    } catch (const SimulationFailure& error) {
      throw InputError({}, error.what(), "nothing was run");
    }
    const fem::PetscEnvironment petsc;
    return print(work.run(studies, stop, {stderr, farm::user_has_terminal()}));
  };
  // A launcher ends all ranks when one exits with an error, so only the master may, and it has spoken by then.
  const bool is_master = rank_in(MPI_COMM_WORLD) == 0;
  const int status = status_of(run, !is_master);
  return is_master ? status : 0;
}

int run_on_ranks(const RankWork& work, const std::vector<std::string>& arguments) {
  if (farm::was_launched()) {
    return run_as_rank(work, {});
  }
  const Studies studies = work.read();
  int ranks = 1;
  for (const study::Study& study : studies) {
    const int team_size = study.ranks_per_simulation;
    const int usual = std::min(available_cores() / team_size, study::teams_that_fit(study));
    const int teams = std::clamp(work.jobs ? *work.jobs / team_size : usual, 1, work.command->width(study));
    ranks = std::max(ranks, farm::Layout::ranks_for(teams, team_size));
  }
  return farm::launch(
      ranks, arguments, [&] { return run_as_rank(work, studies); }, work.out);
}

RankWork work_of(const StudyCommand& asked) {
  return {[&] { return Studies{checked_study(asked)}; },
          [&](const Studies& studies, const std::atomic<bool>& stop, const farm::ProgressOutput& progress) {
            return commands::run_job(*asked.command, studies[0], asked.out, MPI_COMM_WORLD, stop, progress);
          },
          asked.command, asked.jobs, asked.out};
}

RankWork work_of(const CompareCommand& asked) {
  return {[&] { return commands::checked_rivals(asked.job); },
          [&](const Studies& studies, const std::atomic<bool>& stop, const farm::ProgressOutput& progress) {
            return commands::run_comparison(asked.job, studies, MPI_COMM_WORLD, stop, progress);
          },
          commands::command_named("identify"), asked.jobs, asked.job.results()};
}

int run_check(const StudyCommand& asked) {
  std::optional<MpiEnvironment> mpi;
  std::optional<fem::PetscEnvironment> petsc;
  if (asked.choices.has_trial) {
    farm::prepare_lone_rank();
    mpi.emplace();
    petsc.emplace();
  }
  return print(commands::describe_check(asked.study, asked.choices.overrides, asked.out, asked.choices.has_trial));
}

int run_submit(const StudyCommand& asked) {
  const study::Study study = checked_study(asked);
  const std::string script = commands::job_script(*asked.command, study, asked.out, asked.jobs);
  fmt::print(stderr, "{}", commands::idleness_warning(*asked.command, study, asked.jobs));
  const bool is_dry = asked.action == StudyCommand::Action::print_script;
  return print(is_dry ? script : commands::submit(*asked.command, study, asked.out, asked.jobs));
}

int run_study(StudyCommand asked, const std::vector<std::string>& arguments) {
  using Action = StudyCommand::Action;
  study::Overrides& overrides = asked.choices.overrides;
  if (asked.choices.is_partial) {
    overrides = commands::as_last_run(overrides, asked.out);
    farm::prepare_rank();
    return print(commands::report_partial(*asked.command, checked_study(asked), asked.out));
  }
  switch (asked.action) {
    case Action::check:
      return run_check(asked);
    case Action::status:
      return print(commands::describe_status(asked.study, overrides, asked.out));
    case Action::print_script:
    case Action::submit:
      return run_submit(asked);
    default:
      return run_on_ranks(work_of(asked), arguments);
  }
}

int run_command(int count, char** words) {
  const Invocation command = parse_arguments(count, words);
  if (const auto* example = std::get_if<ExampleCommand>(&command)) {
    return print(example->name.empty() ? commands::list_examples()
                                       : commands::copy_example(example->name, example->folder));
  }
  if (const auto* read = std::get_if<ReadCommand>(&command)) {
    const labdata::CleanCsv csv = read->is_field ? fullfield::clean_field(read->file, read->dialect)
                                                 : labdata::clean_csv(read->file, read->dialect, read->columns);
    for (const std::string& notice : csv.notices) {
      fmt::print(stderr, "note: {}\n", notice);
    }
    return print(csv.text);
  }
  if (const auto* dic = std::get_if<commands::DicJob>(&command)) {
    commands::DicJob job = *dic;
    job.command_line = fmt::format("{}", fmt::join(words + 1, words + count, "\n"));
    return print(commands::run_dic(job, {stderr, farm::user_has_terminal()}));
  }
  if (const auto* study = std::get_if<StudyCommand>(&command)) {
    return run_study(*study, {words + 1, words + count});
  }
  if (const auto* compare = std::get_if<CompareCommand>(&command)) {
    return run_on_ranks(work_of(*compare), {words + 1, words + count});
  }
  return std::get<Answered>(command).status;
}

}  // namespace
}  // namespace mesofit::app

int main(int count, char** words) {
  return mesofit::app::status_of([&] { return mesofit::app::run_command(count, words); });
}
