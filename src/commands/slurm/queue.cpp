#include "commands/slurm/queue.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <sstream>

#include "commands/slurm/job_script.hpp"
#include "core/files.hpp"
#include "core/shell.hpp"
#include "core/text.hpp"

namespace mesofit::commands {
namespace {

/// A site's modules set variables of SLURM and of MPI, which the job needs. But those of an enclosing job would size
/// the new one's steps.
bool suits_new_job(std::string_view name) {
  const auto opens = [name](std::string_view prefix) { return name.starts_with(prefix); };
  return std::getenv("SLURM_JOB_ID") == nullptr || std::ranges::none_of(std::array{"SLURM_", "PMI_", "PMIX_"}, opens) ||
         std::ranges::any_of(std::array{"SLURM_CONF", "SLURM_CLUSTERS", "SLURM_MPI_TYPE", "SLURM_PMIX", "PMIX_MCA_"},
                             opens);
}

}  // namespace

SlurmAnswer ask_slurm(const std::string& line, const std::filesystem::path& folder) {
  std::string log = (std::filesystem::temp_directory_path() / "mesofit-slurm-XXXXXX").string();
  close(mkstemp(log.data()));
  const auto status = run_in_shell(
      {.line = line, .folder = folder, .log = log, .inherits = suits_new_job, .must_end = [] { return false; }});
  SlurmAnswer answer{status, std::string(trimmed(read_input_file(log)))};
  std::filesystem::remove(log);
  return answer;
}

std::vector<std::string> queued_jobs(const std::filesystem::path& out) {
  std::vector<std::string> jobs;
  if (!std::filesystem::exists(out / job_script_name)) {
    return jobs;
  }
  const auto [status, text] = ask_slurm("squeue --me --all --noheader --format='%i %T %Z'");
  if (const int code = status.value_or(1); code != 0 && code != 127) {
    throw RunError(fmt::format("squeue does not tell whether this folder has jobs: {}", text));
  }
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::error_code missing;
    if (std::string id, state, folder; words >> id >> state && std::getline(words >> std::ws, folder) &&
                                       std::filesystem::equivalent(folder, out, missing)) {
      jobs.push_back(fmt::format("{} ({})", id, lower_case(state)));
    }
  }
  return jobs;
}

std::optional<NodeSize> node_of_partition(const std::string& partition) {
  constexpr double bytes_of_megabyte = 1 << 20;
  std::istringstream lines(ask_slurm("timeout 5 sinfo --noheader --exact --format='%P %c %m' 2>/dev/null").text);
  std::optional<NodeSize> smallest;
  std::string name;
  for (NodeSize node; lines >> name >> node.cores >> node.bytes;) {
    const bool is_named = partition.empty() ? name.ends_with('*') : name == partition || name == partition + '*';
    if (is_named && node.cores > 0 && (!smallest || node.cores < smallest->cores)) {
      smallest = {node.cores, node.bytes * bytes_of_megabyte};
    }
  }
  return smallest;
}

}  // namespace mesofit::commands
