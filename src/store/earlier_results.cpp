#include "store/earlier_results.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "core/error.hpp"

namespace mesofit::store {
namespace {

namespace fs = std::filesystem;

/// Where a result is put together or taken apart, so that it comes and goes by one renaming.
fs::path workbench(const fs::path& out) {
  return out / earlier_results_name / fmt::format("{}.mesofit-partial", getpid());
}

/// Those of killed commands too.
void clear_workbenches(const fs::path& out) {
  for (const std::string& name : names_fitting(out / earlier_results_name, {"#.mesofit-partial"})) {
    if (const std::string process = name.substr(0, name.find('.'));
        process == std::to_string(getpid()) || !is_taken(fs::path("/proc") / process)) {
      fs::remove_all(out / earlier_results_name / name);
    }
  }
}

long number_of_result(const std::string& name) {
  constexpr long largest = 999'999'999;
  return std::clamp(std::strtol(name.c_str(), nullptr, 10), 0L, largest);
}

/// A hard link takes neither time nor room, and keeps the old content since mesofit replaces a file by renaming.
void link_or_copy(const fs::path& from, const fs::path& to) {
  const fs::file_status status = fs::symlink_status(from);
  if (fs::is_directory(status)) {
    fs::create_directory(to);
    for (const fs::directory_entry& entry : fs::directory_iterator(from)) {
      link_or_copy(entry, to / entry.path().filename());
    }
  } else if (fs::is_symlink(status)) {
    fs::copy_symlink(from, to);
  } else if (fs::is_regular_file(status)) {
    std::error_code has_no_links;
    fs::create_hard_link(from, to, has_no_links);
    if (has_no_links) {
      fs::copy_file(from, to);
    }
  }
}

}  // namespace

std::vector<EarlierResult> earlier_results(const fs::path& out) {
  std::vector<EarlierResult> results;
  std::error_code no_folder;
  for (const fs::directory_entry& entry : fs::directory_iterator(out / earlier_results_name, no_folder)) {
    const std::string name = entry.path().filename().string();
    try {
      const std::optional<FileList> list = entry.is_symlink() ? std::nullopt : read_file_list(entry);
      if (list && name == fmt::format("{}-{}", number_of_result(name), list->command)) {
        results.push_back({name, *list});
      }
    } catch (const InputError&) {
      continue;  // What cannot be read is left alone.
    }
  }
  std::ranges::sort(results, {}, [](const EarlierResult& result) { return number_of_result(result.name); });
  return results;
}

std::string keep_as_earlier_result(const fs::path& out, const FileList& files) try {
  const fs::path bench = workbench(out);
  clear_workbenches(out);
  for (const auto& [name, digest] : files.digests) {
    fs::create_directories((bench / name).parent_path());
    link_or_copy(out / name, bench / name);
  }
  write_file_list(bench, files);

  long last = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(out / earlier_results_name)) {
    if (entry.path().extension() != bench.extension()) {
      last = std::max(last, number_of_result(entry.path().filename().string()));
    }
  }
  std::string name = fmt::format("{}-{}", last + 1, files.command);
  fs::rename(bench, out / earlier_results_name / name);
  return name;
} catch (const fs::filesystem_error& error) {
  throw RunError(
      fmt::format("cannot keep the last result in {}: {}; check the folder's free space and permissions, or "
                  "name another folder with --out",
                  (out / earlier_results_name).string(), error.code().message()));
}

bool is_untouched(const fs::path& out, const EarlierResult& result) {
  const fs::path folder = out / earlier_results_name / result.name;
  for (auto entry = fs::recursive_directory_iterator(folder); entry != fs::recursive_directory_iterator(); ++entry) {
    const std::string name = entry->path().lexically_relative(folder).string();
    if (result.list.digests.contains(name)) {
      entry.disable_recursion_pending();
      if (!is_as_listed(folder, result.list, name)) {
        return false;
      }
    } else if (name != file_list_name && !fs::is_directory(entry->symlink_status())) {
      return false;
    }
  }
  return true;
}

void discard_earlier_result(const fs::path& out, const std::string& name) {
  clear_workbenches(out);
  fs::rename(out / earlier_results_name / name, workbench(out));
  clear_workbenches(out);
  // This fails unless the folder is empty, and a link that the user has put in its place is no folder.
  ::rmdir((out / earlier_results_name).c_str());
}

}  // namespace mesofit::store
