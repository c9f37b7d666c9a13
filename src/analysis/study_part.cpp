#include "analysis/study_part.hpp"

#include <algorithm>

namespace mesofit::analysis {
namespace {

/// The experiments on finer meshes are numbered on from the others.
std::vector<int> places_with_finer(const study::Study& whole, const std::vector<int>& experiments) {
  const auto has_finer = [](const study::Experiment& own) { return own.finer != nullptr; };
  const auto first = whole.experiments.begin();
  std::vector<int> places = experiments;
  for (const int place : experiments) {
    if (has_finer(first[place])) {
      places.push_back(
          static_cast<int>(std::ssize(whole.experiments) + std::count_if(first, first + place, has_finer)));
    }
  }
  return places;
}

}  // namespace

StudyPart::StudyPart(const study::Study& whole, const std::vector<int>& experiments, Evaluator& of_whole)
    : study(whole.with_experiments(experiments)), evaluator(of_whole, places_with_finer(whole, experiments)) {}

}  // namespace mesofit::analysis
