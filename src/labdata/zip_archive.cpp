#include "labdata/zip_archive.hpp"

#include <fmt/format.h>

#include <array>

#include "core/error.hpp"

namespace mesofit::labdata {

ZipArchive::ZipArchive(std::string_view bytes, std::string file) : file_(std::move(file)) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!zip_) {
    zip_source_free(source);
    refuse("this is not text, and no workbook in the format xlsx or ods");
  }
}

void ZipArchive::refuse(std::string_view cause) const {
  throw InputError({file_}, cause, "save it as xlsx or ods without a password, or as CSV");
}

pugi::xml_document ZipArchive::part(const std::string& name) const {
  constexpr std::size_t most_part_bytes = 1'000'000'000;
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

bool is_element(const pugi::xml_node& node, std::string_view name) {
  const std::string_view own = node.name();
  return own.substr(own.find(':') + 1) == name;
}

pugi::xml_node element_in(const pugi::xml_node& parent, std::string_view name) {
  return parent.find_child([name](const pugi::xml_node& node) { return is_element(node, name); });
}

}  // namespace mesofit::labdata
