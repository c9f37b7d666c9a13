#pragma once

#include <Eigen/Core>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "labdata/clean_csv.hpp"
#include "labdata/table.hpp"

namespace mesofit::fullfield {

struct MeasuredPoint {
  /// Before the test.
  Eigen::Vector2d at;
  Eigen::Vector2d moved;
};

struct FieldFrame {
  /// The valid ones.
  std::vector<MeasuredPoint> points;
  /// What the file says of the whole frame, such as its `force` and its `time`; in N, mm and s.
  std::map<std::string, double> values;
};

struct FieldFileOptions {
  /// By `x`, `y`, `u`, `v`, `valid` and `frame`. The first four come together or not at all.
  std::map<std::string, labdata::ColumnChoice> columns;
  /// Whether x and y are where the points have moved to. By default the program's habit decides.
  std::optional<bool> positions_are_deformed;
  /// The names of FieldFrame::values to look for.
  std::vector<std::string> values;
  labdata::Dialect dialect;
};

/// A table of displacements, as `mesofit dic`, VIC, MatchID, DaVis, ARAMIS, DICe or OpenCorr write it, or with the
/// columns x, y, u and v.
struct FieldFile {
  /// Which of those has written it.
  std::string program;
  /// Else in mm.
  bool is_in_pixels = false;
  bool y_is_down = false;
  /// One, unless it has a column `frame`.
  std::vector<FieldFrame> frames;
  std::vector<std::string> notices;
};

/// Throws InputError.
[[nodiscard]] FieldFile read_field_file(const std::filesystem::path& path, const FieldFileOptions& options = {},
                                        const Location& named_at = {});

/// Its valid points, for `mesofit read --field`.
[[nodiscard]] labdata::CleanCsv clean_field(const std::filesystem::path& path, const labdata::Dialect& dialect);

}  // namespace mesofit::fullfield
