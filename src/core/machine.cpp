#include "core/machine.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace mesofit {
namespace {

/// The folders of this process's control groups for one resource, each followed by those above it. A line of
/// /proc/self/cgroup is `number:resources:path`, and version 2 names no resource. In a container, only the uppermost
/// of those folders may exist.
std::vector<std::filesystem::path> control_groups(const std::string& resource) {
  std::vector<std::filesystem::path> folders;
  std::ifstream lines("/proc/self/cgroup");
  for (std::string number, resources, path;
       std::getline(std::getline(std::getline(lines, number, ':'), resources, ':'), path);) {
    if (!resources.empty() && ("," + resources + ",").find("," + resource + ",") == std::string::npos) {
      continue;
    }
    const std::filesystem::path root = std::filesystem::path("/sys/fs/cgroup") / resources;
    for (auto own = std::filesystem::path(path).relative_path(); !own.empty(); own = own.parent_path()) {
      folders.push_back(root / own);
    }
    folders.push_back(root);
  }
  return folders;
}

/// Infinite if the file is missing, or has `max` or -1.
double limit_in(const std::filesystem::path& file) {
  double limit = 0;
  return std::ifstream(file) >> limit && limit > 0 ? limit : HUGE_VAL;
}

}  // namespace

double available_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const std::filesystem::path& group : control_groups("memory")) {
    bytes = std::min({bytes, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  }
  return bytes;
}

int available_cores() {
  cpu_set_t allowed;
  double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  for (const std::filesystem::path& group : control_groups("cpu")) {
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
      quota = limit_in(group / "cpu.cfs_quota_us");
      period = limit_in(group / "cpu.cfs_period_us");
    }
    cores = std::isfinite(quota) ? std::min(cores, std::round(quota / period)) : cores;
  }
  return std::max(1, static_cast<int>(cores));
}

std::int64_t kills_for_memory() {
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& group : control_groups("memory")) {
    files.insert(files.end(), {group / "memory.events", group / "memory.oom_control"});
  }
  files.emplace_back("/proc/vmstat");
  for (const std::filesystem::path& file : files) {
    std::ifstream entries(file);
    std::int64_t count = 0;
    for (std::string name; entries >> name >> count;) {
      if (name == "oom_kill") {
        return count;
      }
    }
  }
  return 0;
}

}  // namespace mesofit
