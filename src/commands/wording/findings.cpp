#include "commands/wording/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands/folder/failure_logs.hpp"
#include "commands/wording/wording.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::commands {

std::string Wording::parameters(const std::vector<int>& indices) const {
  return fmt::format("{}", fmt::join(report::names_of(study.parameters, indices), ", "));
}

void add_findings(const study::Study& study, const analysis::Summary& summary, report::Run& run) {
  std::vector<Message> messages;
  messages.reserve(run.warnings.size() + summary.findings.all().size());
  for (Warning& warning : std::exchange(run.warnings, {})) {
    messages.push_back({std::move(warning.code), std::move(warning.message)});
  }
  const Wording wording{study, summary, run.folder};
  for (const analysis::Finding& finding : summary.findings.all()) {
    messages.push_back(std::visit(wording, finding));
  }
  for (const Gravity gravity : {Gravity::alarm, Gravity::doubt, Gravity::warning}) {
    for (const Message& message : messages) {
      if (message.gravity == gravity) {
        run.warnings.push_back({message.code, message.text});
      }
    }
  }
  for (const Message& message : messages) {
    if (message.gravity == Gravity::notice) {
      run.notices.push_back(message.text);
    }
  }
  for (const analysis::FailedSamples& failed : summary.findings.of_kind<analysis::FailedSamples>()) {
    run.rerun = rerun_command(study, run.folder, failed.first);
  }
}

}  // namespace mesofit::commands
