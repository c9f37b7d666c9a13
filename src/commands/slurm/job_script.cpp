#include "commands/slurm/job_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <tuple>

#include "core/shell.hpp"
#include "farm/layout.hpp"

namespace mesofit::commands {
namespace {

constexpr const char* chain_opening = R"bash(
stored() { wc -c samples.journal crashes/* checkpoints/*/*.rank-0-* 2>/dev/null | cksum | tr ' ' -; }
crashes() { find crashes -type f 2>/dev/null | wc -l; }
is_job() { scontrol show job "$SLURM_JOB_ID" | grep -Eq "$1"; }
is_preempted() { is_job 'PreemptTime=[0-9]'; }
cancel_next() {
  squeue --me --noheader --states=PENDING --format='%i %E' |
    awk -F '[ (]' -v own="afterany:$SLURM_JOB_ID" '$2 == own { print $1 }' | xargs -r scancel
}
# Variables such as SBATCH_ACCOUNT go before a script's directives, but not before the command line.
queue_next() {
  read -r -d '' -a options < <(sed -n 's/^#SBATCH //p' job.sbatch)
  sbatch --quiet "${options[@]}" --dependency="afterany:$SLURM_JOB_ID" job.sbatch "$@" ||
    echo "Cannot queue a next job; if this one runs out of time, submit again." >&2
}
end_chain() {
  cancel_next
  exit "$1"
}

# A job is told what was stored when the one before it began, and how many in a row had added nothing by then.
at_start=$(stored) fruitless=0
[[ $at_start != "${1:-}" ]] || fruitless=$((${2:-0} + 1))
if ((fruitless >= 3)); then
  echo "Three jobs in a row have stored nothing, so the chain ends. See their logs." >&2
  end_chain 1
fi

# The next job is queued first, so that the chain outlives a failing node. It is cancelled if it is not needed.
cancel_next
queue_next "$at_start" "$fruitless"

# SLURM sends USR1 shortly before the time limit. TERM without it is scancel, unless the job was preempted or has lost a
# node. A job that is put back into the queue is its own successor.
stopping='' ranks=''
on_term() {
  if ! is_job "Restarts=${SLURM_RESTART_COUNT:-0} "; then
    end_chain 1
  elif is_preempted; then
    cancel_next
    queue_next - 0
  elif [[ -z $stopping ]] && ! is_job 'NODE_FAIL|Reason=NodeDown'; then
    end_chain 1
  fi
  exit 1
}
trap 'stopping=yes; [[ -z $ranks ]] || kill -USR1 "$ranks"' USR1
trap on_term TERM
)bash";

constexpr const char* chain_closing = R"bash(
# Launchers give the same status for different endings, so run.state decides. A simulation that crashes its rank leaves a
# note, and is skipped after the second.
state() { grep -qx "slurm_job = $SLURM_JOB_ID" run.state 2>/dev/null && sed -n 's/^state = //p' run.state; }
status=75 noted=-1
while [[ -z $stopping ]] && (($(crashes) > noted)); do
  noted=$(crashes)
  run &
  ranks=$!
  while wait "$ranks"; status=$?; kill -0 "$ranks" 2>/dev/null; do :; done
  ranks=''
  case $(state) in
    finished) end_chain 0 ;;
    failed) end_chain 1 ;;
    '') ((status != 2)) || end_chain 2 ;;
  esac
done
is_preempted && on_term
if [[ -n $stopping && $(stored) == "$at_start" ]]; then
  echo "This job has stored nothing in its time, so the chain ends. Raise the time limit." >&2
  end_chain 1
fi
echo "Stopped with status $status; the next job goes on."
)bash";

std::string job_name(const study::Study& study) {
  std::string name = "mesofit-" + study.file.stem().string();
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
  return name;
}

std::string directives(const study::Study& study, std::optional<int> jobs) {
  const std::map<std::string, std::string> requests = requests_of_job(study, jobs);
  std::vector<std::string> options{"--job-name=" + job_name(study), "--output=slurm-%j.log", "--open-mode=append",
                                   "--requeue"};
  if (!requests.contains("ntasks")) {
    options.emplace_back("--exclusive");
    // A node's memory does not come with its processors.
    if (std::ranges::none_of(study.slurm.options, [](const std::string& own) { return own.starts_with("--mem"); })) {
      options.emplace_back("--mem=0");
    }
  }
  for (const auto& [name, value] : requests) {
    options.push_back(fmt::format("--{}={}", name, value));
  }
  // Stopping takes a moment, and writing the sample files of a large design some seconds.
  options.push_back(fmt::format("--signal=B:USR1@{}", std::clamp(study.slurm.seconds().value_or(3600) / 20, 5L, 120L)));
  options.insert(options.end(), study.slurm.options.begin(), study.slurm.options.end());
  return fmt::format("#SBATCH {}\n", fmt::join(options, "\n#SBATCH "));
}

std::string run_function(const Command& command, const study::Study& study) {
  std::string text = R"bash(run() {
  export SLURM_KILL_BAD_EXIT=1
  # OpenBLAS makes a thread for each core of the node as it is loaded, in each rank.
  [[ -n ${OMP_NUM_THREADS:-} ]] || export OPENBLAS_NUM_THREADS=${OPENBLAS_NUM_THREADS:-1}
)bash";
  if (geteuid() == 0) {
    text += "  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1\n";
  }
  if (study.slurm.launcher.empty()) {
    text += R"bash(  # Open MPI counts cores where SLURM may count threads.
  export OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
)bash";
  } else {
    text += R"bash(  # Without a count, srun starts one task on each node. The list reads like 32(x2),16.
  SLURM_NTASKS=$(($(sed 's/(x/*/g; s/)//g; s/,/+/g' <<<"$SLURM_TASKS_PER_NODE")))
  export SLURM_NTASKS
)bash";
  }
  std::string flags = fmt::format("--seed {} --ranks-per-simulation {}", study.seed, study.ranks_per_simulation);
  for (const Flag* flag : command.flags) {
    if (const std::string words = flag->in_job_script != nullptr ? flag->in_job_script(study) : ""; !words.empty()) {
      flags += " " + words;
    }
  }
  return text + fmt::format("  exec {} {} {} {} \\\n    --out \"$PWD\" {}\n}}\n",
                            study.slurm.launcher.empty() ? shell_word(MESOFIT_MPIEXEC) : study.slurm.launcher,
                            shell_word(std::filesystem::read_symlink("/proc/self/exe").string()), command.name,
                            shell_word(std::filesystem::absolute(study.file).lexically_normal().string()), flags);
}

}  // namespace

std::map<std::string, std::string> requests_of_job(const study::Study& study, std::optional<int> jobs) {
  std::map<std::string, std::string> requests = study.slurm.requests;
  const int team_size = study.ranks_per_simulation;
  if (jobs) {
    requests["ntasks"] = std::to_string(farm::Layout::ranks_for(std::max(1, *jobs / team_size), team_size));
  }
  if (requests.contains("ntasks")) {
    std::ignore = farm::Layout(std::stoi(requests["ntasks"]), team_size);
    if (requests.contains("nodes") && std::stoi(requests["nodes"]) > std::stoi(requests["ntasks"])) {
      throw InputError(
          {.file = study.file.string(), .key = "slurm.nodes"},
          fmt::format("{} nodes are more than the job's ranks, which are {}", requests["nodes"], requests["ntasks"]),
          "ask for fewer nodes, or leave out --jobs and slurm.ranks to fill them");
    }
  } else {
    requests.try_emplace("nodes", "1");
  }
  return requests;
}

std::string job_script(const Command& command, const study::Study& study, const std::filesystem::path& out,
                       std::optional<int> jobs) {
  if (const std::string folder = std::filesystem::absolute(out).string();
      folder.find_first_of("%\\") != std::string::npos) {
    throw InputError({folder}, "SLURM would take the % or \\ in this path for a pattern",
                     "name another folder with --out");
  }
  std::string script = "#!/bin/bash\n" + directives(study, jobs);
  script += fmt::format(
      "\n{1} It runs in as many jobs as the study needs; scancel of the running one ends them.\n"
      "mkdir -p {0} && cd {0} || exit 1\n"
      "[[ $0 -ef job.sbatch ]] || cmp -s \"$0\" job.sbatch || cp --backup=numbered \"$0\" job.sbatch\n",
      shell_word(std::filesystem::absolute(out).lexically_normal().string()), job_script_signature);
  script += study.retry_failed ? "(($# > 0)) || first_job=yes\n" : "";
  script += chain_opening;
  if (!study.slurm.setup.empty()) {
    script += fmt::format("\nout=$PWD\n{}\ncd \"$out\" || end_chain 1\n", fmt::join(study.slurm.setup, "\n"));
  }
  return script + "\n" + run_function(command, study) + chain_closing;
}

}  // namespace mesofit::commands
