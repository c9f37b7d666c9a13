#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/error.hpp"

namespace mesofit::labdata {

/// A column's name, or its number from 1.
using ColumnChoice = std::variant<std::string, int>;

struct Column {
  /// As it stands in the header: `Force [kN]`. Empty if there is no header.
  std::string heading;
  /// The heading without its unit: `Force`.
  std::string name;
  /// As it is written, `kN`, or empty. The values are not converted.
  std::string unit;
  std::vector<double> values;
  /// For a column that is not all finite numbers, the error that its first other cell deserves.
  std::optional<InputError> defect;
};

/// The rows of a delimited file. A column may hold text, such as a time of day, as long as nobody asks for it.
struct Table {
  std::string file;
  /// 0 if there is no header.
  int header_line = 0;
  /// The file's line of each row. There is at least one.
  std::vector<int> lines;
  std::vector<Column> columns;
  /// What was guessed or left out, each as a sentence that names the file.
  std::vector<std::string> notices;

  /// Where an error about the columns points: at the header, or else at the first row.
  [[nodiscard]] Location top() const { return {file, header_line > 0 ? header_line : lines[0]}; }
  /// Whether a heading or a name is `name`, letter case aside.
  [[nodiscard]] bool has(const std::string& name) const;
  /// A column of finite numbers. Throws InputError if it is missing, is one of two alike, or holds anything else.
  [[nodiscard]] const Column& column(const ColumnChoice& choice) const;
};

/// `named_at` is where the user named the file. Throws InputError.
[[nodiscard]] Table read_table(const std::filesystem::path& path, const Location& named_at);

}  // namespace mesofit::labdata
