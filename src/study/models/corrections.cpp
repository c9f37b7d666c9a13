#include "study/models/corrections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "core/first_few.hpp"

namespace mesofit::study {
namespace {

struct CorrectionRecord {
  Correction correction;
  /// In the definition.
  const char* key;
  /// For the notice.
  const char* reason;
  /// How the keys begin that it adds to a definition besides its own, if it does.
  const char* added_keys = nullptr;
};

constexpr std::array correction_records{
    CorrectionRecord{Correction::placeholders, "corrected.placeholders",
                     "Placeholders with a format or an expression are filled in; for the stored samples they reached "
                     "the program as they were written."},
    CorrectionRecord{Correction::watched_files, "corrected.watched_files",
                     "A file that the program reads was not watched, so the stored samples may be of another version "
                     "of it. `mesofit check` lists the files that are watched.",
                     "files"},
    CorrectionRecord{Correction::imperfection, "corrected.imperfection",
                     "An even specimen in tension has an imperfection, so that it forms one crack; the stored ones "
                     "could soften all over. specimen.imperfection = 0 switches it off."},
    CorrectionRecord{Correction::held_band, "corrected.held_band",
                     "In plane strain, axisymmetry and 3D, isotropic damage allows for the restraint of a crack's "
                     "contraction; the stored cracks took too little of Gf, by an eighth at nu = 0.2."},
    CorrectionRecord{
        Correction::uneven_tetrahedra, "corrected.uneven_tetrahedra",
        "A crack band of isotropic damage allows for the uneven strain in quadratic tetrahedra; the stored "
        "cracks took a quarter too much of Gf."},
    CorrectionRecord{
        Correction::offset_notch, "corrected.offset_notch",
        "Aggregates keep clear of a beam's notch where notch_offset puts it; the stored ones kept clear of "
        "midspan instead."},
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
      std::erase_if(keys, [&](const std::string& key) {
        return record.added_keys != nullptr && key.starts_with(record.added_keys) &&
               before.find(key + " = ") == std::string::npos;
      });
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
      experiment, first_few(keys));
}

}  // namespace mesofit::study
