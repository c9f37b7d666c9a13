#include "labdata/workbook.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mesofit::labdata {
namespace {

constexpr std::size_t most_part_bytes = 1'000'000'000;
constexpr std::size_t most_sheet_columns = 16384;
constexpr int most_sheet_rows = 100'000'000;

/// Some programs write their elements with a prefix.
bool is_element(const pugi::xml_node& node, std::string_view name) {
  const std::string_view own = node.name();
  return own.substr(own.find(':') + 1) == name;
}

pugi::xml_node element_in(const pugi::xml_node& parent, std::string_view name) {
  return parent.find_child([name](const pugi::xml_node& node) { return is_element(node, name); });
}

class Archive {
 public:
  Archive(std::string_view bytes, std::string file) : file_(std::move(file)) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
      zip_source_free(source);
      refuse("this is not text, and no workbook in the format xlsx");
    }
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError({file_}, cause, "save it as xlsx without a password, or as CSV");
  }

  [[nodiscard]] const std::string& file() const { return file_; }

  /// Empty if there is no such part.
  [[nodiscard]] pugi::xml_document part(const std::string& name) const {
    pugi::xml_document document;
    zip_stat_t entry;
    if (zip_stat(zip_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
      return document;
    }
    if (entry.size > most_part_bytes) {
      throw InputError({file_}, fmt::format("its part {} unpacks to more than {} bytes", name, most_part_bytes),
                       "save the table as CSV");
    }
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(zip_fopen_index(zip_.get(), entry.index, 0),
                                                                   zip_fclose);
    // The stated size may be wrong, and the checksum is tested only by a read at the end.
    std::string text;
    std::array<char, 1 << 14> block{};
    zip_int64_t count = -1;
    while (stream && text.size() <= entry.size && (count = zip_fread(stream.get(), block.data(), block.size())) > 0) {
      text.append(block.data(), count);
    }
    if (count != 0 || text.size() != entry.size ||
        !document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      refuse(fmt::format("its part {} is damaged", name));
    }
    return document;
  }

 private:
  std::string file_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

/// Its runs of different fonts, without the hints on pronunciation.
std::string rich_text(const pugi::xml_node& item) {
  std::string text;
  for (const pugi::xml_node& child : item) {
    text += is_element(child, "t")   ? child.text().get()
            : is_element(child, "r") ? element_in(child, "t").text().get()
                                     : "";
  }
  return text;
}

/// For each style of a cell.
std::vector<bool> percent_styles(const pugi::xml_node& styles) {
  std::set<int> formats{9, 10};
  for (const pugi::xml_node& format : element_in(styles, "numFmts")) {
    const std::string_view code = format.attribute("formatCode").value();
    if (code.ends_with('%') && !code.ends_with("\\%")) {
      formats.insert(format.attribute("numFmtId").as_int());
    }
  }
  std::vector<bool> found;
  for (const pugi::xml_node& style : element_in(styles, "cellXfs")) {
    found.push_back(formats.contains(style.attribute("numFmtId").as_int()));
  }
  return found;
}

/// From 0, for a reference such as `AB12`.
std::size_t column_of(std::string_view reference, std::size_t otherwise) {
  std::size_t number = 0;
  for (const char letter : reference.substr(0, 4)) {
    number = letter >= 'A' && letter <= 'Z' ? 26 * number + (letter - 'A' + 1) : number;
  }
  return number > 0 ? number - 1 : otherwise;
}

class SheetReader {
 public:
  SheetReader(const Archive& archive, std::deque<std::string>& texts)
      : archive_(archive),
        texts_(texts),
        is_percent_(percent_styles(archive.part("xl/styles.xml").document_element())) {
    const pugi::xml_document strings = archive.part("xl/sharedStrings.xml");
    for (const pugi::xml_node& item : strings.document_element()) {
      shared_.emplace_back(texts_.emplace_back(rich_text(item)));
    }
  }

  Sheet read(const std::string& part) {
    Sheet sheet;
    const pugi::xml_document document = archive_.part(part);
    int line = 0;
    for (const pugi::xml_node& node : element_in(document.document_element(), "sheetData")) {
      line = node.attribute("r").as_int(line + 1);
      if (line < 0 || line > most_sheet_rows) {
        archive_.refuse(fmt::format("a row of its part {} has the number {}", part, line));
      }
      if (Row row = read_row(node, line, sheet); !row.cells.empty()) {
        sheet.rows.push_back(std::move(row));
      }
    }
    return sheet;
  }

 private:
  std::string_view text_of(const pugi::xml_node& cell) {
    const std::string_view type = cell.attribute("t").value();
    const pugi::xml_text value = element_in(cell, "v").text();
    if (type == "s") {
      if (value.as_uint() >= shared_.size()) {
        archive_.refuse("a cell refers to a text that the workbook lacks");
      }
      return shared_[value.as_uint()];
    }
    return texts_.emplace_back(type == "inlineStr" ? rich_text(element_in(cell, "is")) : value.get());
  }

  Row read_row(const pugi::xml_node& node, int line, Sheet& sheet) {
    Row row{.line = line};
    std::size_t next = 0;
    for (const pugi::xml_node& cell : node) {
      const std::size_t column = column_of(cell.attribute("r").value(), next);
      next = column + 1;
      if (const std::string_view text = trimmed(text_of(cell)); !text.empty() && column < most_sheet_columns) {
        row.cells.resize(std::max(row.cells.size(), next));
        row.cells[column] = text;
        ++filled_;
        if (const unsigned style = cell.attribute("s").as_uint(); style < is_percent_.size() && is_percent_[style]) {
          sheet.percent_columns.insert(column);
        }
      }
    }
    cells_ += row.cells.size();
    refuse_empty_expanse(cells_, filled_, {archive_.file(), line});
    return row;
  }

  const Archive& archive_;
  std::deque<std::string>& texts_;
  std::vector<bool> is_percent_;
  std::vector<std::string_view> shared_;
  /// In all sheets so far.
  std::size_t cells_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace

bool is_workbook(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0");
}

Workbook read_workbook(std::string_view bytes, const std::string& file) {
  const Archive archive(bytes, file);
  const pugi::xml_document links = archive.part("xl/_rels/workbook.xml.rels");
  std::map<std::string, std::string> parts;
  for (const pugi::xml_node& link : links.document_element()) {
    const std::string target = link.attribute("Target").value();
    parts[link.attribute("Id").value()] = target.starts_with('/') ? target.substr(1) : "xl/" + target;
  }

  Workbook workbook;
  SheetReader reader(archive, workbook.texts);
  const pugi::xml_document index = archive.part("xl/workbook.xml");
  for (const pugi::xml_node& sheet : element_in(index.document_element(), "sheets")) {
    const auto is_link = [](const pugi::xml_attribute& attribute) {
      return std::string_view(attribute.name()).ends_with(":id");
    };
    workbook.sheets.push_back(reader.read(parts[sheet.find_attribute(is_link).value()]));
    workbook.sheets.back().name = sheet.attribute("name").value();
  }
  if (workbook.sheets.empty()) {
    archive.refuse("this archive is no workbook in the format xlsx");
  }
  return workbook;
}

}  // namespace mesofit::labdata
