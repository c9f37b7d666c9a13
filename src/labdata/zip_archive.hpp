#pragma once

#include <zip.h>

#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

/// What the workbooks of Excel and of LibreOffice share: both are XML files in a ZIP archive.
namespace mesofit::labdata {

inline constexpr std::size_t most_sheet_columns = 16384;
inline constexpr int most_sheet_rows = 100'000'000;

/// It refers to the bytes. Throws InputError.
class ZipArchive {
 public:
  ZipArchive(std::string_view bytes, std::string file);

  [[nodiscard]] const std::string& file() const { return file_; }

  /// Empty if there is no such part.
  [[nodiscard]] pugi::xml_document part(const std::string& name) const;

  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  std::string file_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

/// Whatever prefix it has.
[[nodiscard]] bool is_element(const pugi::xml_node& node, std::string_view name);
[[nodiscard]] pugi::xml_node element_in(const pugi::xml_node& parent, std::string_view name);

}  // namespace mesofit::labdata
