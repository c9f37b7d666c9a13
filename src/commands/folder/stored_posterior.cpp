#include "commands/folder/stored_posterior.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/errors.hpp"
#include "commands/folder/output_names.hpp"
#include "core/files.hpp"
#include "labdata/table.hpp"

namespace mesofit::commands {
namespace {

std::vector<std::vector<double>> read_stored_draws(const study::Study& study, const std::filesystem::path& file) {
  labdata::Table table = labdata::read_table(file, {.key = "--from"});
  std::vector<std::string> names(table.columns.size());
  std::ranges::transform(table.columns, names.begin(), &labdata::Column::name);
  std::vector<std::vector<double>> draws(table.lines.size());
  for (const study::Parameter& parameter : study.parameters) {
    const auto column = std::ranges::find(names, parameter.name);
    if (column == names.end()) {
      throw InputError({.file = study.file.string(), .key = "parameters." + parameter.name},
                       fmt::format("the posterior in {} has no such parameter, only {}",
                                   study.posterior_folder.string(), fmt::join(names, ", ")),
                       "give it one of those names, or make it a constant");
    }
    const auto number = static_cast<int>(column - names.begin()) + 1;
    for (std::size_t row = 0;
         const double value : table.values(number, parameter.name, "", {}, labdata::Tolerating::nothing)) {
      draws[row++].push_back(value);
    }
  }
  return draws;
}

std::vector<analysis::ErrorSize> read_error_sizes(const nlohmann::json& list) {
  std::vector<analysis::ErrorSize> sizes{{list.at(0).at("size"), list.at(0).at("probability")}};
  for (std::size_t i = 1; i < list.size(); ++i) {
    sizes.push_back({list[i].at("size"), list[i].at("probability")});
  }
  return sizes;
}

/// A size that the study itself gives goes before that of the result.
void read_stored_errors(const study::Study& study, const nlohmann::json& stored, analysis::CarriedErrors& errors) {
  if (!study.model_error) {
    errors.along_curves = read_error_sizes(stored.at("along_curves").at("sizes"));
  }
  if (study.model_error != 0) {
    errors.between_tests = read_error_sizes(stored.at("between_tests").at("sizes"));
  }
  errors.own_along_curve = stored.at("specimens").at("along_curve");
  for (std::size_t i = 0; i < study.parameters.size(); ++i) {
    errors.spread_of_new_test[i] = stored.at("between_tests").at("factors").at(study.parameters[i].name);
    errors.specimen_scatter[i] = stored.at("specimens").at("parameters").at(study.parameters[i].name);
  }
}

}  // namespace

analysis::Knowledge read_posterior(const study::Study& study) {
  const std::filesystem::path& folder = study.posterior_folder;
  if (folder.empty()) {
    throw InputError({.key = "--from"}, "predict needs a posterior",
                     "name the output folder of identify or fit with --from DIR");
  }
  if (std::error_code missing; !std::filesystem::is_regular_file(folder / posterior_file, missing)) {
    throw InputError({.file = folder.string(), .key = "--from"},
                     fmt::format("this is no folder with a {}", posterior_file),
                     "name one in which identify or fit has finished");
  }
  analysis::Knowledge knowledge{read_stored_draws(study, folder / posterior_file), analysis::prior_errors(study)};
  if (std::error_code missing; !std::filesystem::exists(folder / result_file, missing)) {
    return knowledge;
  }
  // A file that stands beside a result is mesofit's own, which has thousands of whole rows. A user may have thinned it.
  if (constexpr std::size_t least_draws = 50;
      knowledge.draws.size() < least_draws || !read_input_file(folder / posterior_file).ends_with('\n')) {
    throw InputError({(folder / posterior_file).string()},
                     fmt::format("this is cut short, after {} draws", knowledge.draws.size()),
                     "copy it again, or run identify or fit in that folder again");
  }
  try {
    const nlohmann::json result = nlohmann::json::parse(read_input_file(folder / result_file));
    for (const nlohmann::json& warning : result.at("warnings")) {
      if (warning.at("code") == "data-outside-model") {
        throw InputError({.file = folder.string(), .key = "--from"},
                         "the data of this posterior lie outside the model, so it predicts nothing",
                         "mend that study first, as its report says");
      }
    }
    if (result.contains("errors")) {
      read_stored_errors(study, result["errors"], knowledge.errors);
    }
  } catch (const nlohmann::json::exception&) {
    throw InputError({(folder / result_file).string()},
                     fmt::format("this is not the result that goes with {}", posterior_file),
                     "run identify or fit in that folder again");
  }
  return knowledge;
}

}  // namespace mesofit::commands
