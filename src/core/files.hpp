#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace mesofit {

/// The bytes of one of the user's files. `named_at` is where the user named it, for the InputError.
[[nodiscard]] std::string read_input_file(const std::filesystem::path& path, const Location& named_at = {});

/// Lets `write` fill a temporary file, flushes it to the disk and renames it to `path`. A reader, or a run after a
/// kill, sees the old file or the new one and never a part. Throws RunError.
void replace_file(const std::filesystem::path& path, const std::function<void(const std::filesystem::path&)>& write);

/// As replace_file, for a file whose bytes are at hand.
void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace mesofit
