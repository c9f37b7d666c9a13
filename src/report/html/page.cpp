#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "report/report.hpp"
#include "report/sections/sections.hpp"

namespace mesofit::report {
namespace {

/// The warning that the estimates are not to be believed, or null.
const Warning* alarm_of(const Run& run) {
  const auto found = std::ranges::find(run.warnings, "data-outside-model", &Warning::code);
  return found == run.warnings.end() ? nullptr : &*found;
}

/// The file's name without its extension. A plain `study.toml` goes by its folder, or else by its first experiment.
std::string study_name(const analysis::Summary& result, const Run& run) {
  if (result.experiments.empty()) {
    return run.study;
  }
  const std::filesystem::path file(run.study);
  if (file.stem() != "study") {
    return file.stem().string();
  }
  const std::string folder = file.parent_path().filename().string();
  const bool has_folder = !folder.empty() && !folder.starts_with('.');
  return has_folder ? folder : result.experiments[0].name;
}

}  // namespace

void add_warnings(Document& page, const Run& run) {
  const Warning* alarm = alarm_of(run);
  for (const Warning& warning : run.warnings) {
    if (&warning != alarm) {
      page.caution("Warning: " + warning.code, warning.message);
    }
  }
}

void add_notices(Document& page, const Run& run) {
  if (!run.notices.empty()) {
    page.heading("Notes on the input");
    page.list(run.notices);
  }
}

Document Report::as_page(const Run& run) const {
  Document page;
  if (const Warning* warning = alarm_of(run)) {
    page.alarm("The data lie outside the model", fmt::format("{} ({})", warning->message, warning->code));
  }
  page.title(fmt::format("{}: {}", subject_, study_name(*summary_, run)),
             fmt::format("mesofit {} {} · seed {} · version {}", run.command, run.study, run.seed, MESOFIT_VERSION));
  add_sections_(page, run);
  if (!page.figures().empty()) {
    page.paragraph(
        "Each figure is also in the folder figures, as a drawing with its numbers: figure-1-1.svg and figure-1-1.csv "
        "are the first panel of Figure 1.");
  }
  return page;
}

}  // namespace mesofit::report
