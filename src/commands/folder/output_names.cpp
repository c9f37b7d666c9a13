#include "commands/folder/output_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "commands/folder/own_files.hpp"
#include "core/file_digest.hpp"
#include "models/command_model.hpp"

namespace mesofit::commands {
namespace {

namespace fs = std::filesystem;

bool has_model(const study::Experiment& experiment, std::string_view kind) {
  return ("\n" + experiment.definition).find(fmt::format("\nmodel = {}\n", kind)) != std::string::npos;
}

bool writes_fields(const study::Experiment& experiment) {
  return std::ranges::none_of(std::array{"command", "fictitious-crack", "formula", "point"},
                              [&](const char* kind) { return has_model(experiment, kind); });
}

/// The curve, the trace of the steps and the fields of one run.
void add_files_of_run(const std::string& stem, std::vector<std::string>& patterns) {
  for (const char* ending : {".csv", ".steps.csv", ".xdmf", ".h5"}) {
    patterns.push_back(stem + ending);
  }
}

std::vector<fs::path> files_of_study(const study::Study& study) {
  std::vector<fs::path> inputs = study.input_files;
  inputs.push_back(study.file);
  return inputs;
}

/// Also those of which it is not known whether an outside program reads or writes them.
std::vector<fs::path> all_inputs(const study::Study& study) {
  std::vector<fs::path> inputs = files_of_study(study);
  std::ranges::transform(study.each, std::back_inserter(inputs), &study::SpecimenFile::file);
  for (const study::Experiment& experiment : study.experiments) {
    const models::CommandModel* command = models::as_command(*experiment.model);
    for (std::size_t i = 0; command != nullptr && i < command->named_files().size(); ++i) {
      if (const models::NamedFile& file = command->named_files()[i];
          file.watch == models::NamedFile::Watch::by_sample) {
        inputs.push_back(file.path);
      }
    }
  }
  return inputs;
}

/// The names by which the output folder holds an input: that of the file, and those of the folders around it.
std::vector<std::string> names_in_folder(const fs::path& input, const fs::path& out) {
  std::error_code ignored;
  const fs::path folder = fs::weakly_canonical(fs::absolute(out), ignored);
  std::vector<std::string> names;
  fs::path name = fs::weakly_canonical(fs::absolute(input), ignored).lexically_relative(folder);
  for (; !name.empty() && *name.begin() != ".."; name = name.parent_path()) {
    names.push_back(name.string());
  }
  return names;
}

std::string question_of(const Command& command, const study::Study& study) {
  std::string settings =
      fmt::format("{} {} {} {} {} {} {} {}\n", command.name, fs::absolute(study.file).lexically_normal().string(),
                  study.seed, study.samples, study.rounds, study.fit.budget.value_or(0), study.as_sample.value_or(-1),
                  fmt::join(study::nominal_values(study.parameters), " "));
  for (const study::Experiment& experiment : study.experiments) {
    settings += experiment.definition;
  }
  std::vector<fs::path> files = files_of_study(study);
  std::ranges::transform(study.each, std::back_inserter(files), &study::SpecimenFile::file);
  if (!study.posterior_folder.empty()) {
    files.push_back(study.posterior_folder / posterior_file);
  }
  return digest_of_question(settings + (study.cross_validates ? "cross-validated" : ""), files);
}

}  // namespace

std::string field_file_name(const std::string& experiment, std::size_t field) {
  return fmt::format("{}.measured-{}.csv", experiment, field + 1);
}

std::vector<std::string> joined(const std::vector<std::vector<std::string>>& lists) {
  std::vector<std::string> all;
  for (const std::vector<std::string>& list : lists) {
    all.insert(all.end(), list.begin(), list.end());
  }
  return all;
}

std::vector<std::string> outputs_of(const Command& command, const study::Study& study) {
  return joined({files_of_report(), command.outputs(study)});
}

std::vector<std::string> files_of_report() {
  return {result_file, report_file, fmt::format("{}/figure-#-#.svg", figures_folder),
          fmt::format("{}/figure-#-#.csv", figures_folder)};
}

std::string softening_file_name(const std::string& material) {
  constexpr std::size_t longest = 100;
  std::string name = material;
  const auto is_foreign = [](unsigned char c) { return c < 128 && std::isalnum(c) == 0 && c != '-'; };
  std::ranges::replace_if(name, is_foreign, '_');
  // Two such names must not come out the same.
  if (name != material || name.empty() || name.size() > longest) {
    name = fmt::format("{}-{:04x}", name.size() > longest ? "material" : name, stable_hash(material) % 0x10000);
  }
  return name + ".softening.csv";
}

std::vector<std::string> files_of_materials(const study::Study& study) {
  std::vector<std::string> names{materials_file};
  for (const study::SofteningMaterial& material : study.softening) {
    names.push_back(softening_file_name(material.name));
  }
  return names;
}

std::vector<std::string> files_of_predictions(const study::Study& study) {
  std::vector<std::string> names;
  for (const study::Experiment& experiment : study.experiments) {
    if (experiment.is_predicted || study.cross_validates) {
      names.push_back(experiment.name + prediction_ending);
    }
  }
  return names;
}

std::vector<std::string> files_of_samples() {
  return {"samples.csv", "samples.h5", failure_logs};
}

std::vector<std::string> files_of_experiments(const study::Study& study, const std::string& ending) {
  std::vector<std::string> names(study.experiments.size());
  std::ranges::transform(study.experiments, names.begin(), [&](const auto& own) { return own.name + ending; });
  return names;
}

std::vector<std::string> files_of_shown_runs(const study::Study& study) {
  std::vector<std::string> patterns;
  for (const study::Experiment& experiment : study.experiments) {
    if (writes_fields(experiment)) {
      add_files_of_run(experiment.name, patterns);
    } else {
      patterns.push_back(experiment.name + ".csv");
    }
    if (has_model(experiment, "command")) {
      patterns.push_back(experiment.name + ".work");
    }
    for (std::size_t field = 0; field < experiment.fields.size(); ++field) {
      patterns.push_back(field_file_name(experiment.name, field));
    }
  }
  return patterns;
}

std::vector<std::string> outputs_of_any_command(const std::set<std::string>& experiments) {
  std::vector<std::string> patterns = files_of_report();
  if (experiments.empty()) {
    return patterns;
  }
  patterns = joined({patterns, {posterior_file, chain_file, materials_file}, files_of_samples()});
  for (const std::string& name : experiments) {
    add_files_of_run(name, patterns);
    add_files_of_run(name + ".sample-#", patterns);
    for (const char* ending : {".work", ".measured-#.csv", ".bands.csv", ".material", prediction_ending}) {
      patterns.push_back(name + ending);
    }
  }
  return patterns;
}

std::vector<std::string> files_of_crack_patterns(const study::Study& study) {
  std::vector<std::string> patterns;
  for (const study::Experiment& experiment : study.experiments) {
    if (writes_fields(experiment)) {
      add_files_of_run(experiment.name, patterns);
      add_files_of_run(experiment.name + ".sample-#", patterns);
    } else if (has_model(experiment, "fictitious-crack")) {
      patterns.insert(patterns.end(), {experiment.name + ".csv", experiment.name + ".sample-#.csv"});
    }
  }
  return patterns;
}

void protect_input(const Command& command, const study::Study& study, const fs::path& out) {
  const std::vector<std::string> outputs = outputs_of(command, study);
  for (const fs::path& input : all_inputs(study)) {
    for (const std::string& name : names_in_folder(input, out)) {
      if (std::ranges::any_of(outputs, [&](const std::string& output) { return store::fits_pattern(name, output); })) {
        throw InputError({input.string()}, "the output would replace this input file",
                         "name another folder with --out, or move the file elsewhere and name it there");
      }
    }
  }
}

// The tables of `dic` are measurements, which other studies may read.
store::OutputPlan output_plan(const Command& command, const study::Study& study, const fs::path& out) {
  std::set<std::string> read;
  for (const fs::path& input : all_inputs(study)) {
    std::ranges::copy(names_in_folder(input, out), std::inserter(read, read.end()));
  }
  const std::vector<std::string> outputs = outputs_of(command, study);
  return {
      .command = command.name,
      .question = question_of(command, study),
      .outputs = outputs,
      .must_stay = [read, out](const std::string& name) { return read.contains(name) || is_dic_table(out / name); }};
}

std::string digest_of_question(const std::string& settings, const std::vector<fs::path>& files) {
  std::uint64_t digest = stable_hash(settings);
  for (const fs::path& file : files) {
    digest = derive_seed(digest, file.filename().string(), content_digest(file).value_or(0));
  }
  return fmt::format("{:016x}", digest);
}

}  // namespace mesofit::commands
