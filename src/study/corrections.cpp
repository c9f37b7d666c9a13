#include "study/corrections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

namespace mesofit::study {
namespace {

struct CorrectionRecord {
  Correction correction;
  /// In the definition.
  const char* key;
  /// For the notice.
  const char* reason;
};

constexpr std::array correction_records{
    CorrectionRecord{Correction::imperfection, "corrected.imperfection",
                     "An even specimen in tension has an imperfection, so that it forms one crack; the stored ones "
                     "could soften all over. With specimen.imperfection = 0 they are used again."},
};

/// The keys of the settings that are not the same in both definitions.
std::set<std::string> changed_keys(const std::string& before, const std::string& after) {
  std::set<std::string> keys;
  for (const auto& [own, other] : {std::pair(before, after), std::pair(after, before)}) {
    std::istringstream lines(own);
    for (std::string line; std::getline(lines, line);) {
      if (("\n" + other).find("\n" + line + "\n") == std::string::npos) {
        keys.insert(line.substr(0, line.find(" = ")));
      }
    }
  }
  return keys;
}

std::string some_of(const std::set<std::string>& keys) {
  constexpr int most_shown = 8;
  const auto end = std::next(keys.begin(), std::min<std::ptrdiff_t>(most_shown, std::ssize(keys)));
  return fmt::format("{}{}", fmt::join(keys.begin(), end, ", "),
                     end == keys.end() ? "" : fmt::format(" and {} more", keys.size() - most_shown));
}

}  // namespace

void note_correction(Scope& scope, Correction correction) {
  scope.settings()[std::ranges::find(correction_records, correction, &CorrectionRecord::correction)->key] = "1";
}

std::string notice_of_change(const std::string& experiment, const std::string& before, const std::string& after) {
  std::set<std::string> keys = changed_keys(before, after);
  std::vector<std::string> reasons;
  for (const CorrectionRecord& record : correction_records) {
    if (after.find(record.key) != std::string::npos && keys.erase(record.key) > 0) {
      reasons.emplace_back(record.reason);
    }
  }
  if (keys.empty()) {
    return fmt::format(
        "The experiment {} is simulated again, because this version of mesofit corrects its result. {} The earlier "
        "samples stay in the journal.",
        experiment, fmt::join(reasons, " "));
  }
  return fmt::format(
      "The experiment {} has changed since the last run in this folder ({}). That run's samples are kept, and not "
      "used.",
      experiment, some_of(keys));
}

}  // namespace mesofit::study
