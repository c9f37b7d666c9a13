#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "commands/folder/failure_logs.hpp"
#include "commands/wording/wording.hpp"

namespace mesofit::commands {

Message Wording::operator()(const analysis::ModelWarning& found) const {
  constexpr std::array nouns{"runs", "samples", "runs of the best fit", "histories"};
  const std::string share =
      found.total > 1 ? fmt::format(", {} of {} {}", found.count, found.total, nouns[static_cast<int>(found.among)])
                      : "";
  return {found.first.code,
          fmt::format("Experiment {}{}: {}", experiment(found.experiment), share, found.first.message)};
}

Message Wording::operator()(const analysis::SimulationFailed& found) const {
  return {"simulation-failed",
          fmt::format("Experiment {} failed: {}.{}", experiment(found.experiment), found.reason,
                      found.has_rows ? " What it computed up to there is shown." : ""),
          Gravity::alarm};
}

Message Wording::operator()(const analysis::CurveTooShort& found) const {
  return {"curve-too-short",
          fmt::format("Experiment {}: {}. As a sample this run would fail. Load further, or narrow the curve's range.",
                      experiment(found.experiment), found.reason)};
}

Message Wording::operator()(const analysis::DataOfAnotherScale& found) const {
  const std::string& channel = study.experiments[found.experiment].comparisons[found.curve].y;
  return {"data-of-another-scale",
          fmt::format("Experiment {}: the {} peaks at {:.4g} in this run, and at {:.4g} in the data. Check the units, "
                      "which are N, mm and MPa; a column without one in its heading needs a scale.",
                      experiment(found.experiment), channel, found.simulated_peak, found.measured_peak)};
}

Message Wording::operator()(const analysis::FieldsRunFailed& found) const {
  const std::string subject =
      found.sample ? fmt::format("Sample {}", *found.sample) : "Experiment " + experiment(found.experiment);
  return {"paraview-run-failed", fmt::format("{}: {}.", subject, found.reason)};
}

Message Wording::operator()(const analysis::DesignIncomplete& found) const {
  return {"design-incomplete",
          fmt::format("This is from the {} of {} samples that are finished.", found.finished, found.size)};
}

Message Wording::operator()(const analysis::FailedSamples& found) const {
  return {"failed-samples", account_of_failures(found, out)};
}

Message Wording::operator()(const analysis::FailuresGather& found) const {
  std::vector<std::string> places;
  places.reserve(found.places.size());
  for (const auto& [index, side] : found.places) {
    places.push_back(fmt::format("{} {}", side == analysis::Side::upper ? "high" : "low", parameter(index)));
  }
  return {"failures-gather",
          fmt::format("The failed samples gather at {}. The others do not stand for that part of the ranges, so means "
                      "over the design are biased, and the networks guess there. Mend the failures and run again with "
                      "--retry-failed, or narrow the ranges.",
                      fmt::join(places, " and at "))};
}

Message Wording::operator()(const analysis::FewSamples& found) const {
  const std::string remedy = found.advised
                                 ? fmt::format("Run again with --samples {}; those so far are kept", *found.advised)
                                 : "Wait for the rest";
  return {
      "few-samples",
      fmt::format(
          "With {} samples for {} parameters, the widths and verdicts tell more of the design than of the test. {}.",
          found.samples, study.parameters.size(), remedy)};
}

Message Wording::operator()(const analysis::SweepIncomplete& found) const {
  return {"sweep-incomplete",
          fmt::format("Fewer than two samples are usable at {} = {}, which is left out. Mend the failures and run "
                      "again with --retry-failed, or take that value out of the sweep.",
                      parameter(found.parameter), fmt::join(found.values, ", "))};
}

}  // namespace mesofit::commands
