#include "farm/launcher.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "farm/crash_notes.hpp"
#include "farm/stop_signal.hpp"

namespace mesofit::farm {
namespace {

/// Set for the ranks by `launch`: `terminal` or `log`.
constexpr const char* launch_variable = "MESOFIT_LAUNCHED";

bool is_set(const char* variable) {
  return std::getenv(variable) != nullptr;
}

/// Variables in place of flags: another MPI ignores them, and the user's own take precedence.
void prefer_this_machine() {
  static constexpr std::array<std::pair<const char*, const char*>, 14> settings{{
      {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
      {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
      // The master is a rank more than there are cores, and sleeps; so no rank is bound to a core.
      {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
      {"OMPI_MCA_hwloc_base_binding_policy", "none"},
      {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
      {"PRTE_MCA_hwloc_default_binding_policy", "none"},
      // No ssh, no other nodes, no daemon for a single rank, no search for fast networks.
      {"OMPI_MCA_plm", "isolated"},
      {"OMPI_MCA_ras", "^slurm"},
      {"OMPI_MCA_ess_singleton_isolated", "1"},
      {"OMPI_MCA_pml", "ob1"},
      {"OMPI_MCA_btl", "self,vader"},
      // Containers forbid reading another process's memory.
      {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
      // An exit status that is not zero has been explained by the master.
      {"OMPI_MCA_orte_execute_quiet", "1"},
      {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
  }};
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

/// Control groups of version 2, then of version 1. No limit reads as `max` or -1.
double quota_in_cores() {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period)) {
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> quota;
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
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

/// Nothing if the ranks have crashed.
std::optional<int> supervise(pid_t launcher, const sigset_t& signals) {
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
  const int code = WIFEXITED(status) ? WEXITSTATUS(status) : 1;
  if (code == 0 || (!stopping && (code <= 2 || code == interrupted_status) && WIFEXITED(status))) {
    return code;
  }
  if (stopping) {
    return interrupted_status;
  }
  return std::nullopt;
}

}  // namespace

bool was_launched() {
  // A batch script has SLURM_PROCID too, but only the tasks of srun have a step. Its interactive step is a shell.
  constexpr unsigned long first_special_step = 0xfffffff0;
  const char* step = std::getenv("SLURM_STEP_ID");
  return is_set(launch_variable) || is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMI_RANK") || is_set("PMIX_RANK") ||
         (step != nullptr && std::strtoul(step, nullptr, 10) < first_special_step && !is_set("SLURM_PTY_PORT"));
}

int available_cores() {
  cpu_set_t allowed;
  const long cores =
      sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
  return std::max(1, static_cast<int>(std::min<double>(cores, std::round(quota_in_cores()))));
}

int launch(int ranks, const std::vector<std::string>& arguments, const std::function<int()>& alone,
           const std::filesystem::path& out) {
  std::vector<std::string> words{MESOFIT_MPIEXEC, "-n", std::to_string(ranks),
                                 std::filesystem::read_symlink("/proc/self/exe").string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  setenv(launch_variable, user_has_terminal() ? "terminal" : "log", 1);
  prefer_this_machine();

  const sigset_t signals = watched_signals();
  sigset_t usual_mask;
  sigprocmask(SIG_BLOCK, &signals, &usual_mask);
  while (true) {
    const int notes = count_crash_notes(out);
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
    if (const std::optional<int> status = supervise(child, signals)) {
      return *status;
    }
    if (count_crash_notes(out) == notes) {
      throw RunError("a rank was killed, perhaps for lack of memory; the finished simulations are kept");
    }
    fmt::print(stderr, "mesofit: a simulation crashed its rank; going on\n");
  }
}

void prepare_rank() {
  use_one_thread();
  if (is_set(launch_variable)) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
  }
}

bool user_has_terminal() {
  const char* launched = std::getenv(launch_variable);
  return launched != nullptr ? std::string_view(launched) == "terminal" : isatty(STDERR_FILENO) != 0;
}

}  // namespace mesofit::farm
