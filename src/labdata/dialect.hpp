#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/error.hpp"

namespace mesofit::labdata {

/// What the user says of a file. What is left open is told from the file.
struct Dialect {
  /// A name that iconv knows.
  std::string encoding;
  /// ` ` stands for any run of blanks.
  std::optional<char> separator;
  std::optional<char> decimal_mark;
  /// A workbook's sheet, by its name or its number from 1.
  std::string sheet;
  /// Which of several tables, from 1; or whether all with the same header are one.
  std::optional<int> table;
  bool joins_tables = false;
  /// Whether the last row was measured first.
  std::optional<bool> runs_backwards;
  /// Whether `NaN` and the like count as empty cells.
  bool skips_missing = false;

  /// `key` is one of `dialect_keys`. Throws InputError for a value that it cannot have.
  void set(const std::string& key, const std::string& value, const Location& where);
};

/// A key of a table in the study file that names a data file, and a flag of `mesofit read`.
struct DialectKey {
  const char* name;
  const char* meaning;
};

[[nodiscard]] std::span<const DialectKey> dialect_keys();

}  // namespace mesofit::labdata
