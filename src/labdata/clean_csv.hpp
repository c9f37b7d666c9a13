#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "labdata/dialect.hpp"

namespace mesofit::labdata {

struct CleanCsv {
  std::string text;
  std::vector<std::string> notices;
};

/// A lab file as it is understood: one line of headings, and numbers in N, mm and MPa. `chosen` is empty for all
/// columns of numbers, or has x and y, each by name or number. Throws InputError.
[[nodiscard]] CleanCsv clean_csv(const std::filesystem::path& path, const Dialect& dialect,
                                 const std::vector<std::string>& chosen);

}  // namespace mesofit::labdata
