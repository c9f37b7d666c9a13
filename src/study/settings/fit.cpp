#include "study/settings/fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/data/measured_data.hpp"

namespace mesofit::study {
namespace {

/// The places of those that a list names, or of all if there is none.
template <class Named>
std::vector<int> places_named(const std::optional<Entry>& list, const std::vector<Named>& all) {
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), &Named::name);
  std::vector<std::string> named = list ? std::vector<std::string>() : names;
  for (const Entry& item : list ? list->items() : std::vector<Entry>()) {
    named.push_back(item.one_of(names));
  }
  std::vector<int> places;
  for (int place = 0; place < std::ssize(names); ++place) {
    if (std::ranges::count(named, names[place]) > 0) {
      places.push_back(place);
    }
  }
  return places;
}

}  // namespace

int FitSettings::search_dimensions(int parameters) const {
  int sum = stages.empty() ? parameters + 1 : 0;
  for (const FitStage& stage : stages) {
    sum += static_cast<int>(stage.parameters.size()) + 1;
  }
  return sum;
}

std::vector<FitStage> read_stages(const Entry& list, const Study& whole) {
  const Study study = whole.fitted_part();
  std::vector<FitStage> stages;
  std::vector<bool> is_freed(study.parameters.size());
  for (const Entry& entry : list.items()) {
    entry.allow({"parameters", "experiments", "within"});
    for (const Entry& item : entry.items_of("experiments")) {
      const auto named = std::ranges::find(whole.experiments, item.text(), &Experiment::name);
      if (named != whole.experiments.end() && named->is_predicted) {
        item.refuse("this experiment is predicted, and not fitted", "leave it out here, or take its key role out");
      }
    }
    FitStage stage{places_named(entry.find("parameters"), study.parameters),
                   places_named(entry.find("experiments"), study.experiments)};
    if (const auto within = entry.find("within")) {
      stage.within = read_share(*within, "the values");
    }
    std::ranges::for_each(stage.parameters, [&](int parameter) { is_freed[parameter] = true; });
    stages.push_back(std::move(stage));
  }
  for (std::size_t i = 0; i < is_freed.size(); ++i) {
    // A sweep or draws of `scatter` make parameters of constants.
    if (!is_freed[i] && !study.scatter.gives(static_cast<int>(i))) {
      list.refuse(
          fmt::format("no stage frees the parameter {}", study.parameters[i].name),
          "add it to a stage, end with a stage that names no parameters and so frees all, or make it a constant");
    }
  }
  return stages;
}

FitSettings read_fit(const Entry& table) {
  table.allow({"budget", "population", "patience", "weigh_by", "peaks", "peak_weight", "stages", "global_search",
               "local_search"});
  FitSettings settings{table.find_integer("budget", 1, most_samples), table.find_integer("population", 2, 10'000),
                       table.find_integer("patience", 1, 10'000)};
  if (const auto entry = table.find("global_search")) {
    settings.searches_globally = entry->flag();
  }
  settings.steps_in_subspace = table.chooses("local_search", "levenberg-marquardt", "trust-region");
  settings.weighs_by_peak = table.chooses("weigh_by", "noise", "peak");
  if (const auto entry = table.find("peaks")) {
    settings.peaks = entry->choice<PeakTerm>({"none", "data", "law-of-data", "law-of-model"});
  }
  if (const auto entry = table.find("peak_weight")) {
    if (settings.peaks == PeakTerm::none) {
      entry->refuse("there is no term on the peaks to weigh", R"(add one, such as peaks = "data")");
    }
    settings.peak_weight = entry->positive_number();
  }
  return settings;
}

}  // namespace mesofit::study
