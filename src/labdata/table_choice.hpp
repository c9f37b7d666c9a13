#pragma once

#include <span>
#include <string>
#include <vector>

#include "labdata/dialect.hpp"
#include "labdata/layout.hpp"

namespace mesofit::labdata {

/// The table that the user names, or else the only one that has the columns `names` and is no mere summary. Tables
/// that go on under a repeated header are one. Throws InputError if there is none, or a doubt.
[[nodiscard]] Layout choose_table(std::span<const Sheet> sheets, const Dialect& dialect,
                                  std::span<const std::string> names, const std::string& file,
                                  std::vector<std::string>& notices);

}  // namespace mesofit::labdata
