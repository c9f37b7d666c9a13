#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "arguments.hpp"
#include "core/mpi.hpp"
#include "farm/launcher.hpp"
#include "farm/layout.hpp"
#include "farm/stop_signal.hpp"
#include "fem/petsc.hpp"
#include "workflows/check.hpp"
#include "workflows/example.hpp"
#include "workflows/run.hpp"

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
  fmt::print("{}", text);
  std::fflush(stdout);
  return 0;
}

study::Study checked_study(const StudyCommand& command) {
  study::Study study = study::read_study(command.study, command.overrides);
  workflows::check_job(*command.workflow, study, command.out);
  return study;
}

/// Each rank reads the study for itself, unless it has done so, and one may miss a file that the others see.
int run_as_rank(const StudyCommand& command, std::optional<study::Study> study) {
  const std::atomic<bool>& stop = farm::catch_stop_signals();
  farm::prepare_rank();
  const MpiEnvironment mpi;
  const auto run = [&] {
    try {
      fail_together(MPI_COMM_WORLD, [&] { study = study ? std::move(study) : checked_study(command); });
    } catch (const SimulationFailure& error) {
      throw InputError({}, error.what(), "nothing was run");
    }
    const fem::PetscEnvironment petsc;
    return print(workflows::run_job(*command.workflow, *study, command.out, MPI_COMM_WORLD, stop,
                                    {stderr, farm::user_has_terminal()}));
  };
  return status_of(run, rank_in(MPI_COMM_WORLD) != 0);
}

int run_study(const StudyCommand& command, const std::vector<std::string>& arguments) {
  if (command.workflow == nullptr) {
    return print(workflows::describe_plan(study::read_study(command.study, command.overrides)));
  }
  if (farm::was_launched()) {
    return run_as_rank(command, std::nullopt);
  }
  study::Study study = checked_study(command);
  const int team_size = study.ranks_per_simulation;
  const int teams =
      std::clamp(command.jobs.value_or(farm::available_cores()) / team_size, 1, command.workflow->width(study));
  const int ranks = farm::Layout::ranks_for(teams, team_size);
  return ranks == 1 ? run_as_rank(command, std::move(study)) : farm::launch(ranks, arguments);
}

int run_command(int count, char** words) {
  const Command command = parse_arguments(count, words);
  if (const auto* example = std::get_if<ExampleCommand>(&command)) {
    return print(example->name.empty() ? workflows::list_examples()
                                       : workflows::copy_example(example->name, example->folder));
  }
  if (const auto* study = std::get_if<StudyCommand>(&command)) {
    return run_study(*study, {words + 1, words + count});
  }
  return std::get<Answered>(command).status;
}

}  // namespace
}  // namespace mesofit::app

int main(int count, char** words) {
  return mesofit::app::status_of([&] { return mesofit::app::run_command(count, words); });
}
