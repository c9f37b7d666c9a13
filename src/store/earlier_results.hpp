#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "store/file_list.hpp"

/// The results that later ones have replaced in an output folder, as `earlier-results/<number>-<command>`. Each has
/// its own list of files. A kill at any moment leaves each of them whole or absent.
namespace mesofit::store {

struct EarlierResult {
  /// Such as `3-identify`.
  std::string name;
  FileList list;
};

/// The oldest first. Folders without a list are the user's, and are left out.
[[nodiscard]] std::vector<EarlierResult> earlier_results(const std::filesystem::path& out);

/// Makes the listed files a new earlier result, and returns its name. They also stay where they are. Throws RunError.
[[nodiscard]] std::string keep_as_earlier_result(const std::filesystem::path& out, const FileList& files);

/// Whether it holds nothing but what mesofit wrote.
[[nodiscard]] bool is_untouched(const std::filesystem::path& out, const EarlierResult& result);

void discard_earlier_result(const std::filesystem::path& out, const std::string& name);

}  // namespace mesofit::store
