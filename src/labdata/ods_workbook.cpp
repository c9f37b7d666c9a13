#include "labdata/ods_workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <optional>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mesofit::labdata {
namespace {

/// The first of this name, whatever prefix it has.
std::string_view attribute_of(const pugi::xml_node& node, std::string_view name) {
  return node
      .find_attribute([name](const pugi::xml_attribute& attribute) {
        const std::string_view own = attribute.name();
        return own.substr(own.find(':') + 1) == name;
      })
      .value();
}

/// The nodes below `root` in the order of the document, without those below one for which `visit` gives false.
void walk_below(const pugi::xml_node& root, const auto& visit) {
  for (pugi::xml_node node = root.first_child(); !node.empty();) {
    if (visit(node) && !node.first_child().empty()) {
      node = node.first_child();
      continue;
    }
    while (node.next_sibling().empty() && node.parent() != root) {
      node = node.parent();
    }
    node = node.next_sibling();
  }
}

/// Its paragraphs, without the notes that are attached to it.
std::string shown_text(const pugi::xml_node& cell) {
  std::string text;
  walk_below(cell, [&](const pugi::xml_node& node) {
    const bool is_gap =
        is_element(node, "p") || is_element(node, "s") || is_element(node, "tab") || is_element(node, "line-break");
    text += is_gap ? " " : node.value();
    return !is_element(node, "annotation");
  });
  return std::string(trimmed(text));
}

/// `PT01H02M03.5S` of ISO 8601.
std::optional<double> days_of_duration(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  double days = 0;
  for (const auto& [letter, per_day] : {std::pair{'D', 1}, {'H', 24}, {'M', 24 * 60}, {'S', 24 * 60 * 60}}) {
    if (const std::size_t end = text.find(letter); end != std::string_view::npos) {
      const std::size_t begin = text.substr(0, end).find_last_not_of("0123456789.") + 1;
      const std::optional<double> count = as_number<double>(text.substr(begin, end - begin));
      if (!count) {
        return std::nullopt;
      }
      days += *count / per_day;
    }
  }
  return sign * days;
}

/// `2026-03-02T09:15:00.5`. Nothing for a date without a time.
std::optional<double> days_of_moment(std::string_view text) {
  if (text.size() < 19 || text[10] != 'T') {
    return std::nullopt;
  }
  const auto part = [text](std::size_t begin, std::size_t length) {
    return as_number<unsigned>(text.substr(begin, length)).value_or(0);
  };
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(part(0, 4))),
                                         std::chrono::month(part(5, 2)), std::chrono::day(part(8, 2))};
  const auto time =
      days_of_duration(fmt::format("PT{}H{}M{}S", text.substr(11, 2), text.substr(14, 2), text.substr(17)));
  if (!date.ok() || !time) {
    return std::nullopt;
  }
  return std::chrono::sys_days(date).time_since_epoch().count() + *time;
}

class OdsReader {
 public:
  OdsReader(const ZipArchive& archive, std::deque<std::string>& texts) : archive_(archive), texts_(texts) {}

  /// Rows may stand in groups, and among those to repeat on each page.
  Sheet read(const pugi::xml_node& table) {
    Sheet sheet{.name = std::string(attribute_of(table, "name"))};
    int line = 1;
    walk_below(table, [&](const pugi::xml_node& node) {
      if (!is_element(node, "table-row")) {
        return true;
      }
      const int repeats = repeats_of(node, "number-rows-repeated", most_sheet_rows - line);
      add_rows(node, line, repeats, sheet);
      line += repeats;
      return false;
    });
    return sheet;
  }

 private:
  /// A few bytes can ask for any number of copies, which take memory unless they are empty. Measurements repeat too,
  /// but not in such numbers.
  [[nodiscard]] std::size_t most_copies() const { return 200'000 + 100 * written_; }

  [[nodiscard]] int repeats_of(const pugi::xml_node& node, std::string_view name, int most) const {
    const std::string_view written = attribute_of(node, name);
    const int repeats = written.empty() ? 1 : as_number<int>(written).value_or(0);
    if (repeats < 1 || repeats > most) {
      archive_.refuse(fmt::format("a row or a cell is repeated {:.20} times", written));
    }
    return repeats;
  }

  std::pair<std::string_view, CellFormat> content_of(const pugi::xml_node& cell) {
    const std::string_view type = attribute_of(cell, "value-type");
    const auto days = type == "time" ? days_of_duration(attribute_of(cell, "time-value")) : std::nullopt;
    if (days) {
      return {texts_.emplace_back(fmt::format("{}", *days)), {.kind = CellFormat::Kind::duration}};
    }
    if (const auto moment = type == "date" ? days_of_moment(attribute_of(cell, "date-value")) : std::nullopt) {
      return {texts_.emplace_back(fmt::format("{}", *moment)), {.kind = CellFormat::Kind::time_of_day}};
    }
    const std::string shown = shown_text(cell);
    const bool is_error = shown.starts_with("Err:") || (shown.starts_with('#') && !shown.starts_with("##"));
    if ((type != "float" && type != "percentage" && type != "currency") || is_error) {
      return {shown.empty() ? std::string_view() : texts_.emplace_back(shown), {}};
    }
    const std::string_view value = texts_.emplace_back(attribute_of(cell, "value"));
    if (type == "percentage") {
      return {value, {.kind = CellFormat::Kind::percent}};
    }
    const std::string_view unit = unit_after_number(shown);
    return {value, {.unit = unit.empty() ? std::string_view() : texts_.emplace_back(unit)}};
  }

  void add_rows(const pugi::xml_node& node, int line, int repeats, Sheet& sheet) {
    Row row;
    std::map<std::size_t, CellFormat> formats;
    std::size_t column = 0;
    for (const pugi::xml_node& cell : node) {
      if (!is_element(cell, "table-cell") && !is_element(cell, "covered-table-cell")) {
        continue;
      }
      const std::size_t end = column + repeats_of(cell, "number-columns-repeated", most_sheet_rows);
      const auto [text, format] = content_of(cell);
      for (std::size_t copy = column; !text.empty() && copy < std::min(end, most_sheet_columns); ++copy) {
        row.cells.resize(copy + 1);
        row.cells[copy] = text;
        copied_ += copy > column ? 1 : 0;
        ++filled_;
        if (format != CellFormat()) {
          formats[copy] = format;
        }
      }
      column = end;
      ++written_;
    }
    cells_ += row.cells.size();
    copied_ += row.cells.size() * (repeats - 1);
    refuse_empty_expanse(cells_, filled_, {archive_.file(), line});
    if (copied_ > most_copies()) {
      throw InputError({archive_.file(), line}, fmt::format("more than {} cells are copies of others", most_copies()),
                       "delete what has been filled in beyond the table, or save the table as CSV");
    }
    for (row.line = line; !row.cells.empty() && row.line < line + repeats; ++row.line) {
      sheet.rows.push_back(row);
      for (const auto& [place, format] : formats) {
        sheet.formats[{row.line, place}] = format;
      }
    }
  }

  const ZipArchive& archive_;
  std::deque<std::string>& texts_;
  /// In all sheets so far.
  std::size_t cells_ = 0;
  std::size_t filled_ = 0;
  std::size_t written_ = 0;
  std::size_t copied_ = 0;
};

}  // namespace

Workbook read_ods_workbook(const ZipArchive& archive) {
  Workbook workbook;
  OdsReader reader(archive, workbook.texts);
  const pugi::xml_document content = archive.part("content.xml");
  for (const pugi::xml_node& table : element_in(element_in(content.document_element(), "body"), "spreadsheet")) {
    if (is_element(table, "table")) {
      workbook.sheets.push_back(reader.read(table));
    }
  }
  return workbook;
}

}  // namespace mesofit::labdata
