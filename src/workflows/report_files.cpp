#include "workflows/report_files.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/files.hpp"
#include "report/report.hpp"
#include "workflows/output_names.hpp"

namespace mesofit::workflows {
namespace {

/// Of what a repeated command gives again: all but its cost and its notices.
std::string digest_of_answer(const std::string& json) {
  nlohmann::json root = nlohmann::json::parse(json);
  for (const char* key : {"simulations", "notices", "study", "seconds", "correlation_seconds", "threads"}) {
    root.erase(key);
  }
  return fmt::format("{:016x}", stable_hash(root.dump()));
}

template <class Result>
std::string finish_with_reports(const Result& result, store::OutputFolder& folder, std::FILE* messages,
                                std::vector<std::string>& notices) {
  folder.finish(digest_of_answer(report::as_json(result)), [&](const std::vector<std::string>& of_folder) {
    for (const std::string& notice : of_folder) {
      notices.push_back(notice);
      if (messages != nullptr) {
        fmt::print(messages, "note: {}\n", notice);
      }
    }
    write_file(folder.path() / result_file, report::as_json(result));
    write_file(folder.path() / report_file, report::as_html(result));
  });
  return fmt::format("{}\nReport: {}\n", report::as_text(result), (folder.path() / report_file).string());
}

}  // namespace

std::string write_reports(report::Result& result, store::OutputFolder& folder, std::FILE* messages) {
  return finish_with_reports(result, folder, messages, result.notices);
}

std::string write_reports(const report::DicResult& result, store::OutputFolder& folder, std::FILE* messages) {
  std::vector<std::string> notices;
  return finish_with_reports(result, folder, messages, notices);
}

}  // namespace mesofit::workflows
