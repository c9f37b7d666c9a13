#pragma once

#include "labdata/workbook.hpp"
#include "labdata/zip_archive.hpp"

namespace mesofit::labdata {

/// The sheets of an OpenDocument spreadsheet; none if the archive is something else. Throws InputError.
[[nodiscard]] Workbook read_ods_workbook(const ZipArchive& archive);

}  // namespace mesofit::labdata
