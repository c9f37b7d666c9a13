#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <string>

#include "core/files.hpp"
#include "report/dic.hpp"
#include "report/report.hpp"

namespace mesofit::workflows {

/// Writes `result.json` and `report.html`, of a study or of an image correlation. Returns the summary for the terminal.
template <class Result>
[[nodiscard]] std::string write_reports(const Result& result, const std::filesystem::path& out) {
  write_file(out / "result.json", report::as_json(result));
  write_file(out / "report.html", report::as_html(result));
  return fmt::format("{}\nReport: {}\n", report::as_text(result), (out / "report.html").string());
}

}  // namespace mesofit::workflows
