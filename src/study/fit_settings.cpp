#include "study/fit_settings.hpp"

#include <algorithm>

namespace mesofit::study {

FitSettings read_fit(const Entry& table) {
  table.allow({"budget", "population", "patience", "weigh_by", "peaks", "peak_weight"});
  const auto count = [&](const char* key, int least, int most) {
    const auto entry = table.find(key);
    return entry ? std::optional(static_cast<int>(entry->integer(least, most))) : std::nullopt;
  };
  FitSettings settings{count("budget", 1, most_samples), count("population", 2, 10'000), count("patience", 1, 10'000)};
  if (const auto entry = table.find("weigh_by")) {
    settings.weighs_by_peak = entry->one_of({"noise", "peak"}) == "peak";
  }
  if (const auto entry = table.find("peaks")) {
    const std::vector<std::string> terms{"none", "data", "law-of-data", "law-of-model"};
    settings.peaks = static_cast<PeakTerm>(std::ranges::find(terms, entry->one_of(terms)) - terms.begin());
  }
  if (const auto entry = table.find("peak_weight")) {
    if (settings.peaks == PeakTerm::none) {
      entry->refuse("there is no term on the peaks to weigh", R"(add one, such as peaks = "law-of-data")");
    }
    settings.peak_weight = entry->positive_number();
  }
  return settings;
}

}  // namespace mesofit::study
