#include "farm/launcher.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "core/error.hpp"
#include "core/mpi.hpp"
#include "farm/crash_notes.hpp"
#include "farm/stop_signal.hpp"
#include "store/lease.hpp"

namespace mesofit::farm {
namespace {

/// Set for the ranks by `launch`: `terminal` or `log`.
constexpr const char* launch_variable = "MESOFIT_LAUNCHED";

bool is_set(const char* variable) {
  return std::getenv(variable) != nullptr;
}

long number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
}

/// By these, MPI would take a single rank for a task of the step in whose shell it was started.
void forget_enclosing_step() {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting = *entry;
    if (setting.starts_with("PMI_") || setting.starts_with("SLURM_STEP") ||
        (setting.starts_with("PMIX_") && !setting.starts_with("PMIX_MCA_"))) {
      names.emplace_back(setting.substr(0, setting.find('=')));
    }
  }
  std::ranges::for_each(names, [](const std::string& name) { unsetenv(name.c_str()); });
}

/// Variables in place of flags: another MPI ignores them, and the user's own take precedence.
void prefer_this_machine() {
  const std::initializer_list<std::pair<const char*, const char*>> settings {
    {"OMPI_ALLOW_RUN_AS_ROOT", "1"}, {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
        // MPICH and its kin: no ssh, no srun, and no other nodes of a job.
        {"HYDRA_LAUNCHER", "fork"}, {"HYDRA_RMK", "user"},
        // Open MPI: no search for fast networks. Containers forbid reading another process's memory.
        {"OMPI_MCA_pml", "ob1"},
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5
        {"OMPI_MCA_btl", "self,sm"}, {"OMPI_MCA_smsc", "^cma"},
        // The master is a rank more than there are cores, and sleeps; so no rank is bound to a core.
        {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"}, {"PRTE_MCA_hwloc_default_binding_policy", "none"},
        {"PRTE_MCA_ras", "^slurm"}, {"PRTE_MCA_plm", "^slurm"}, {"PRTE_MCA_plm_ssh_agent", "false"},
        // An exit status that is not zero has been explained by the master.
        {"PRTE_MCA_prte_execute_quiet", "1"},
#else
        {"OMPI_MCA_btl", "self,vader"}, {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
        // The same in version 4, which would also start a daemon for a single rank.
        {"OMPI_MCA_rmaps_base_oversubscribe", "1"}, {"OMPI_MCA_hwloc_base_binding_policy", "none"},
        {"OMPI_MCA_ras", "^slurm"}, {"OMPI_MCA_plm", "isolated"}, {"OMPI_MCA_ess_singleton_isolated", "1"},
        {"OMPI_MCA_orte_execute_quiet", "1"}, {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
#endif
  };
  for (const auto& [name, value] : settings) {
    setenv(name, value, 0);
  }
  // All of a user's jobs share Open MPI's folder of temporary files, and one that ends removes it if it is empty.
  // Another that is just starting then fails in MPI_Init.
  if (!is_set("OMPI_MCA_orte_tmpdir_base")) {
    std::error_code ignored;
    const std::filesystem::path temporary = std::filesystem::temp_directory_path(ignored);
    const std::filesystem::path own = temporary / fmt::format("mesofit.{}.{}", getuid(), getpid());
    if (!temporary.empty()) {
      setenv("OMPI_MCA_orte_top_session_dir", own.c_str(), 0);
    }
  }
}

void use_one_thread() {
  // These libraries have read the environment before main, and any of them may be absent.
  const auto call = [](const char* function, int argument) {
    if (void* address = dlsym(RTLD_DEFAULT, function)) {
      reinterpret_cast<void (*)(int)>(address)(argument);
    }
  };
  if (is_set("OMP_NUM_THREADS")) {
    return;
  }
  // CHOLMOD asks for four threads outright, so only this stops them.
  call("omp_set_max_active_levels", 0);
  call("omp_set_num_threads", 1);
  if (!is_set("OPENBLAS_NUM_THREADS")) {
    call("openblas_set_num_threads", 1);
  }
}

/// The child gets a process group of its own: a terminal's Ctrl-C would make MPI's launcher kill the ranks.
void leave_the_terminal(const sigset_t& usual_mask) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  sigprocmask(SIG_SETMASK, &usual_mask, nullptr);
  std::signal(SIGTTOU, SIG_IGN);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
}

[[noreturn]] void become_launcher(std::vector<std::string> words) {
  if (!is_set("OMP_NUM_THREADS")) {
    setenv("OPENBLAS_NUM_THREADS", "1", 0);
  }
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  execv(pointers[0], pointers.data());
  fmt::print(stderr,
             "mesofit: cannot start {}; start the ranks with mpirun or srun yourself, or use one rank: --jobs 1 "
             "--ranks-per-simulation 1\n",
             words[0]);
  _exit(1);
}

sigset_t watched_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGINT, SIGTERM, SIGUSR1, SIGTSTP}) {
    sigaddset(&signals, signal);
  }
  struct sigaction on_hangup {};
  sigaction(SIGHUP, nullptr, &on_hangup);
  if (on_hangup.sa_handler != SIG_IGN) {
    sigaddset(&signals, SIGHUP);
  }
  return signals;
}

struct Ending {
  int status;
  bool was_asked_to_stop;
};

Ending supervise(pid_t launcher, const sigset_t& signals) {
  constexpr timespec pause{.tv_sec = 0, .tv_nsec = 500'000'000};
  int status = 0;
  bool stopping = false;
  bool insisting_counts = false;
  while (waitpid(launcher, &status, WNOHANG) == 0) {
    const int signal = sigtimedwait(&signals, nullptr, &pause);
    if (signal == SIGTSTP) {
      kill(launcher, SIGTSTP);
      raise(SIGSTOP);
      kill(launcher, SIGCONT);
    } else if (signal > 0 && signal != SIGCHLD) {
      // Tools such as timeout send one signal twice, to the process and to its group.
      kill(launcher, insisting_counts ? SIGKILL : SIGUSR1);
      stopping = true;
    } else if (signal < 0 && stopping) {
      // A launcher that had no ranks yet has dropped the request.
      kill(launcher, SIGUSR1);
      insisting_counts = true;
    }
  }
  const int code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return {code != 0 && stopping ? interrupted_status : code, stopping};
}

}  // namespace

bool was_launched() {
  if (is_set(launch_variable) || is_set("OMPI_COMM_WORLD_SIZE") || is_set("MPI_LOCALRANKID")) {
    return true;
  }
  // A batch script has SLURM_PROCID too, but only the tasks of srun have a step. Its interactive step is a shell.
  constexpr long first_special_step = 0xfffffff0;
  const bool is_in_step = is_set("SLURM_STEP_ID") && number_in("SLURM_STEP_ID") < first_special_step;
  // What is typed into the shell of `srun --pty bash` inherits the variables of a rank, and is none.
  const bool is_in_shell = is_set("SLURM_PTY_PORT") && number_in("SLURM_TASK_PID") != getpid();
  return !is_in_shell && (is_in_step || is_set("PMI_RANK") || is_set("PMIX_RANK"));
}

bool check_launcher(MPI_Comm ranks) {
  const auto first_of = [](std::initializer_list<const char*> variables) {
    const auto* variable = std::ranges::find_if(variables, is_set);
    return variable == variables.end() ? 0 : number_in(*variable);
  };
  // The tasks of srun may be scripts, each of which runs a study of its own. This one is the child of its keeper.
  const long tasks = number_in("SLURM_TASK_PID") == getppid() ? number_in("SLURM_STEP_NUM_TASKS") : 0;
  const long started = std::max(first_of({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}), tasks);
  if (is_set(launch_variable) || started <= 1 || size_of(ranks) > 1) {
    return true;
  }
  if (first_of({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}) > 0) {
    return false;
  }
  throw InputError({},
                   fmt::format("{} ranks were started, but they cannot find each other, since their launcher does not "
                               "suit the MPI that mesofit was built with",
                               started),
                   fmt::format("start them with {}, or give srun --mpi=pmix or --mpi=pmi2", MESOFIT_MPIEXEC));
}

int launch(int ranks, const std::vector<std::string>& arguments, const std::function<int()>& alone,
           const std::filesystem::path& out) {
  std::vector<std::string> words{MESOFIT_MPIEXEC, "-n", std::to_string(ranks),
                                 std::filesystem::read_symlink("/proc/self/exe").string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  setenv(launch_variable, user_has_terminal() ? "terminal" : "log", 1);
  forget_enclosing_step();
  prefer_this_machine();

  const sigset_t signals = watched_signals();
  sigset_t usual_mask;
  sigprocmask(SIG_BLOCK, &signals, &usual_mask);
  while (true) {
    const int notes = count_crash_notes(out);
    const std::optional<store::RunState> earlier = store::read_run_state(out);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child < 0) {
      throw RunError("cannot start another process");
    }
    if (child == 0) {
      leave_the_terminal(usual_mask);
      if (getppid() != parent) {
        _exit(1);
      }
      if (ranks > 1) {
        become_launcher(words);
      }
      return alone();
    }
    const auto [status, was_asked_to_stop] = supervise(child, signals);
    if (status == 0 || was_asked_to_stop) {
      return status;
    }
    if (count_crash_notes(out) > notes) {
      fmt::print(stderr, "mesofit: the ranks start again after a crash\n");
      continue;
    }
    if (status <= 2 || status == interrupted_status) {
      return status;
    }
    // Not every launcher passes on the status of a master that has ended the ranks itself.
    if (auto state = store::read_run_state(out); state && state != earlier && (*state)["state"] == "failed") {
      return 1;
    }
    throw RunError("a rank was killed; the finished simulations are kept, and the same command goes on from them");
  }
}

void prepare_rank() {
  use_one_thread();
  if (is_set(launch_variable)) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
  }
}

void prepare_lone_rank() {
  forget_enclosing_step();
  prefer_this_machine();
  use_one_thread();
}

bool user_has_terminal() {
  const char* launched = std::getenv(launch_variable);
  return launched != nullptr ? std::string_view(launched) == "terminal" : isatty(STDERR_FILENO) != 0;
}

}  // namespace mesofit::farm
