#include <zip.h>

#include <algorithm>
#include <stdexcept>

#include "fuzz/readers.hpp"
#include "labdata/clean_csv.hpp"

namespace mesofit::fuzz {
namespace {

/// The parts are divided by zero bytes.
void pack_workbook(const std::filesystem::path& file, std::initializer_list<const char*> names,
                   std::string_view parts) {
  zip_t* zip = zip_open(file.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const char* name : names) {
    const std::string_view part = parts.substr(0, parts.find('\0'));
    parts.remove_prefix(std::min(part.size() + 1, parts.size()));
    const zip_int64_t index = zip_file_add(zip, name, zip_source_buffer(zip, part.data(), part.size(), 0), 0);
    zip_set_file_compression(zip, index, ZIP_CM_STORE, 0);
  }
  if (zip_close(zip) != 0) {
    throw std::runtime_error("cannot write " + file.string());
  }
}

// Checksums keep changes to an archive from reaching its XML, so an input that is no archive is packed into one.
void try_archive(std::string_view bytes, std::initializer_list<const char*> names) {
  const std::filesystem::path file = scratch_file("data.zip", bytes);
  if (!bytes.starts_with("PK")) {
    pack_workbook(file, names, bytes);
  }
  unless_refused([&] { return labdata::clean_csv(file, {}, {}); });
}

}  // namespace

void try_workbook(std::string_view bytes) {
  try_archive(bytes, {"xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml",
                      "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"});
}

void try_ods(std::string_view bytes) {
  try_archive(bytes, {"content.xml"});
}

}  // namespace mesofit::fuzz
