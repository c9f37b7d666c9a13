#include "labdata/measurement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/channels.hpp"

namespace mesofit::labdata {
namespace {

/// Takes a curve's columns from a table, and adds what it guesses or converts to the table's notices.
class CurveReader {
 public:
  CurveReader(Table table, const MeasurementOptions& options) : table_(std::move(table)), options_(options) {}

  MeasuredCurve read() && {
    MeasuredCurve curve{.file = table_.file};
    if (options_.low) {
      read_band(curve);
    } else {
      const auto [x, y] = choose_x_and_y();
      table_.put_in_order(x, options_.dialect.runs_backwards);
      curve.centre.x = converted(options_.x.value_or(x), options_.x_channel, options_.x_scale);
      curve.centre.y = converted(options_.y.value_or(y), options_.y_channel, options_.y_scale);
      drop_gaps({&curve.centre.x, &curve.centre.y});
    }
    curve.notices = std::move(table_.notices);
    return curve;
  }

 private:
  void drop_gaps(std::initializer_list<std::vector<double>*> columns) {
    table_.drop_rows_with_gaps(columns);
    if (table_.lines.size() < 2) {
      throw InputError({table_.file, table_.lines[0]}, "this is the only row of numbers",
                       "a curve needs two points or more");
    }
  }

  /// Between the nearest rows that have a value; a gap at an end stays.
  void bridge_gaps(const std::vector<double>& x, std::vector<double>& edge, std::string_view name) {
    int bridged = 0;
    std::optional<std::size_t> before;
    for (std::size_t after = 0; after < edge.size(); ++after) {
      if (std::isnan(edge[after]) || std::isnan(x[after])) {
        continue;
      }
      for (std::size_t row = before.value_or(after) + 1; row < after; ++row) {
        const double share = x[after] == x[*before] ? 0.5 : (x[row] - x[*before]) / (x[after] - x[*before]);
        edge[row] = std::lerp(edge[*before], edge[after], std::clamp(share, 0.0, 1.0));
        bridged += std::isnan(x[row]) ? 0 : 1;
      }
      before = after;
    }
    if (bridged > 0) {
      table_.notices.push_back(
          fmt::format("The band's {} edge has gaps in {} of the rows of {}, which were bridged by straight lines.",
                      name, bridged, table_.file));
    }
  }

  /// The number of the column that is chosen or has the channel's name, or 0 if it is left to the order of two. Of a
  /// sum it is the first member's.
  [[nodiscard]] int chosen_number(const std::optional<ColumnSum>& choice, const std::string& channel) const {
    if (choice || table_.has(channel)) {
      return table_.number_of(choice.value_or(channel).members[0]);
    }
    if (table_.columns.size() == 2 && !options_.low) {
      return 0;
    }
    std::vector<std::string> headings;
    std::ranges::transform(table_.columns, std::back_inserter(headings), &Column::heading);
    throw InputError(table_.top(), fmt::format("there is no column \"{}\"", channel),
                     table_.header_line == 0
                         ? "choose the columns by their numbers, as in columns = { x = 1, y = 2 }"
                         : fmt::format("choose from \"{}\" with the key columns", fmt::join(headings, "\", \"")));
  }

  std::pair<int, int> choose_x_and_y() {
    int x = chosen_number(options_.x, options_.x_channel);
    int y = chosen_number(options_.y, options_.y_channel);
    if (x == 0 || y == 0) {
      if (x == 0) {
        x = y == 1 ? 2 : 1;
      }
      y = 3 - x;
      table_.notices.push_back(fmt::format("Column {} of {} was taken for {}, and column {} for {}.", x, table_.file,
                                           options_.x_channel, y, options_.y_channel));
    }
    if (x == y) {
      throw InputError(table_.top(), fmt::format("column {} would be both x and y", x),
                       "choose two different ones with the key columns");
    }
    return {x, y};
  }

  void read_band(MeasuredCurve& curve) {
    const int x = chosen_number(options_.x, options_.x_channel);
    table_.put_in_order(x, options_.dialect.runs_backwards);
    curve.centre.x = converted(options_.x.value_or(x), options_.x_channel, options_.x_scale);
    std::vector<double> low = converted(*options_.low, options_.y_channel, options_.y_scale);
    std::vector<double> high = converted(*options_.high, options_.y_channel, options_.y_scale);
    bridge_gaps(curve.centre.x, low, "lower");
    bridge_gaps(curve.centre.x, high, "upper");
    drop_gaps({&curve.centre.x, &low, &high});
    std::vector<int> crossed_lines;
    for (std::size_t row = 0; row < low.size(); ++row) {
      if ((high[row] - low[row]) * options_.y_scale.value_or(1) < 0) {
        crossed_lines.push_back(table_.lines[row]);
      }
      if (low[row] > high[row]) {
        std::swap(low[row], high[row]);
      }
      curve.centre.y.push_back(std::midpoint(low[row], high[row]));
    }
    if (!crossed_lines.empty()) {
      table_.notices.push_back(
          fmt::format("The band's edges were swapped in {} of the {} rows of {}, first in line {}.",
                      crossed_lines.size(), low.size(), table_.file, crossed_lines[0]));
    }
    curve.low = std::move(low);
    curve.high = std::move(high);
  }

  std::vector<double> converted(const ColumnSum& choice, const std::string& channel, std::optional<double> scale) {
    return table_.values(choice, channel, required_unit(channel), scale,
                         options_.low ? Tolerating::missing_values : Tolerating::empty_cells);
  }

  Table table_;
  const MeasurementOptions& options_;
};

}  // namespace

MeasuredCurve read_measurement(const std::filesystem::path& path, const MeasurementOptions& options,
                               const Location& named_at) {
  if (options.low.has_value() != options.high.has_value() || (options.low && options.y)) {
    throw InputError(named_at, "the columns make neither a curve nor a band", "give either y, or both low and high");
  }
  std::vector<std::string> names;
  options.x.value_or(options.x_channel).add_names_to(names);
  (options.low ? options.low : options.y).value_or(options.y_channel).add_names_to(names);
  return CurveReader(read_table(path, named_at, options.dialect, names), options).read();
}

}  // namespace mesofit::labdata
