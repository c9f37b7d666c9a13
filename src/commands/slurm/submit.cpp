#include "commands/slurm/submit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands/run.hpp"
#include "commands/slurm/job_script.hpp"
#include "commands/slurm/queue.hpp"
#include "commands/status.hpp"
#include "core/files.hpp"
#include "core/text.hpp"
#include "farm/layout.hpp"
#include "store/file_list.hpp"
#include "store/lease.hpp"

namespace mesofit::commands {
namespace {

namespace fs = std::filesystem;

void refuse_foreign_script(const fs::path& path) {
  if (store::is_taken(path) &&
      (!fs::is_regular_file(path) || read_input_file(path).find(job_script_signature) == std::string::npos)) {
    throw InputError({path.string()}, "the job script would replace this, which mesofit did not make",
                     "name another folder with --out, or move what is yours away");
  }
}

/// The script that is there may have been edited, so one that differs is kept, under a name that its content gives it.
/// Returns what to tell the user of that.
std::string replace_script(const fs::path& out, const std::string& script) {
  const std::string former = fs::exists(out / job_script_name) ? read_input_file(out / job_script_name) : script;
  std::string notice;
  if (former != script) {
    const fs::path copy = out / store::earlier_results_name / fmt::format("job-{:016x}.sbatch", stable_hash(former));
    fs::create_directories(copy.parent_path());
    write_file(copy, former);
    notice = fmt::format("The earlier job script is kept as {}.\n", copy.string());
  }
  write_file(out / job_script_name, script);
  return notice;
}

}  // namespace

std::string idleness_warning(const Command& command, const study::Study& study, std::optional<int> jobs) {
  std::map<std::string, std::string> requests = requests_of_job(study, jobs);
  const std::optional<NodeSize> node = node_of_partition(requests["partition"]);
  const long given = requests.contains("ntasks") ? std::stol(requests["ntasks"])
                                                 : std::stol(requests["nodes"]) * node.value_or(NodeSize{1}).cores;
  const long used = farm::Layout::ranks_for(std::min<long>(command.width(study), given), study.ranks_per_simulation);
  if (2 * used >= given) {
    return "";
  }
  return fmt::format(
      "warning: The job takes {} processors, and {} can keep only {} busy with this study. Ask for --ranks {}.\n",
      given, command.name, used, used);
}

std::string submit(const Command& command, const study::Study& study, const fs::path& out, std::optional<int> jobs) {
  const std::string script = job_script(command, study, out, jobs);
  refuse_foreign_script(out / job_script_name);
  if (const auto queued = queued_jobs(out); !queued.empty()) {
    throw InputError({out.string()},
                     fmt::format("SLURM has the jobs {} for this folder already", fmt::join(queued, ", ")),
                     "wait for them, or end them with scancel");
  }
  check_own_files(command, study, out);
  fs::create_directories(out);
  store::Lease(out, opening_state(command.name, study)).update({{"state", "submitted"}});
  const std::string notice = replace_script(out, script);

  // The directives are repeated as options, as in the script's `queue_next`.
  const auto [status, answer] =
      ask_slurm(fmt::format("set -f; sbatch --parsable $(sed -n 's/^#SBATCH //p' {0}) {0}", job_script_name), out);
  if (status != 0) {
    throw RunError(fmt::format(
        "{}{}\nNothing was submitted; the script is {}. {}", notice, answer, (out / job_script_name).string(),
        status == 127 ? "Submit from a machine that has SLURM." : "Correct [slurm] or the flags."));
  }
  const std::string line = answer.substr(answer.rfind('\n') + 1);
  const std::string job = line.substr(0, line.find(';'));
  const auto limit = study.slurm.seconds();
  return fmt::format("{}Submitted job {}.{} Its log will be {}; `mesofit status` shows how far it is.\n{}",
                     answer.substr(0, answer.size() - line.size()), job,
                     limit ? fmt::format(" Each job may take {}.", duration_text(static_cast<double>(*limit))) : "",
                     (out / fmt::format("slurm-{}.log", job)).string(), notice);
}

}  // namespace mesofit::commands
