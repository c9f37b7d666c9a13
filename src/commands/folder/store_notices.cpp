#include "commands/folder/store_notices.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "models/command_model.hpp"
#include "study/models/corrections.hpp"

namespace mesofit::commands {
namespace {

/// The first release noted no file with a sample, so a change of one cannot be seen for its samples.
void note_unwatched_samples(const study::Experiment& experiment, const store::Store& store,
                            std::vector<std::string>& notices) {
  const models::CommandModel* command = models::as_command(*experiment.model);
  if (command == nullptr) {
    return;
  }
  std::vector<std::string> files;
  for (const models::NamedFile& file : command->named_files()) {
    if (file.watch == models::NamedFile::Watch::by_sample) {
      files.push_back(file.path.string());
    }
  }
  const auto is_unwatched = [](const Response* response) {
    return response->ok() && !response->facts.contains(models::CommandModel::provenance);
  };
  if (!files.empty() &&
      std::ranges::any_of(store.responses_of(store::identity_of(experiment.definition)), is_unwatched)) {
    notices.push_back(
        fmt::format("The experiment {} has samples from a version of mesofit that did not watch {}. They are used. If "
                    "the program reads that, and it has changed since, name another folder with --out.",
                    experiment.name, fmt::join(files, ", ")));
  }
}

}  // namespace

void enrol_models(const study::Study& study, store::Store& store, report::Run& run) {
  std::vector<std::string> notices;
  if (std::string damage = store.damage_notice(); !damage.empty()) {
    notices.push_back(std::move(damage));
  }
  for (const study::Experiment& experiment : study.experiments) {
    store.enrol(experiment.name, experiment.definition);
    if (const std::string former = store.former_definition(experiment.name); !former.empty()) {
      notices.push_back(study::notice_of_change(experiment.name, former, experiment.definition));
    }
    note_unwatched_samples(experiment, store, notices);
  }
  run.notices.insert(run.notices.begin(), notices.begin(), notices.end());
}

void note_outdated(const study::Study& study, const farm::StoredEvaluator& evaluator, report::Run& run,
                   std::FILE* stream) {
  for (const auto& [experiment, reason] : evaluator.outdated()) {
    run.notices.push_back(
        fmt::format("Stored samples of the experiment {} are not used, and are simulated again where they are needed, "
                    "because {}. They stay in the journal.",
                    study.experiments[experiment].name, reason));
    if (stream != nullptr) {
      fmt::print(stream, "note: {}\n", run.notices.back());
    }
  }
}

void warn_of_changes(const study::Study& study, const farm::SimulatingEvaluator& evaluator, report::Run& run) {
  for (const auto& [experiment, reason] : evaluator.changes()) {
    run.warnings.push_back(
        {"input-changed", fmt::format("Experiment {}: during this run {}, so the samples are not all of one model. Run "
                                      "the command again.",
                                      study.experiments[experiment].name, reason)});
  }
}

}  // namespace mesofit::commands
