#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <tuple>

#include "core/files.hpp"
#include "core/text.hpp"
#include "models/command_model.hpp"
#include "models/shell_script.hpp"
#include "study/models/corrections.hpp"
#include "study/models/model_reader.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

namespace fs = std::filesystem;

/// Reads the command or a template. `where` is that of its first line.
models::TextTemplate read_placeholders(const std::string& text, const Location& where, models::CommandSetup& setup,
                                       Scope& scope) {
  const std::vector<std::string> variables = setup.variables();
  models::TextTemplate result(text, variables, where);
  const auto own = static_cast<int>(scope.variables().names().size());
  for (const models::Placeholder& place : result.placeholders()) {
    for (const int variable : place.formula ? place.formula->used() : std::vector<int>()) {
      setup.is_random = setup.is_random || (variable >= own && variables[variable] == "seed");
    }
    if (!place.is_name) {
      note_correction(scope, Correction::placeholders);
    }
  }
  if (const auto& others = result.other_braces(); !others.empty()) {
    scope.notices().push_back(fmt::format(
        "{}: {} is no placeholder, and reaches the program as it is{}.", others[0].where.text(), others[0].source,
        others.size() > 1 ? fmt::format(", like {} more in double braces", others.size() - 1) : ""));
  }
  return result;
}

void read_templates(const Entry& experiment, Scope& scope, models::CommandSetup& setup) {
  for (const Entry& item : experiment.items_of("templates")) {
    const std::string content = read_input_file(item.path(), item.where());
    const std::string name = item.path().filename().string();
    if (name == models::CommandModel::parameters_file || name == models::CommandModel::log_file ||
        name == setup.result || setup.templates.contains(name)) {
      item.refuse(fmt::format("another file of the sample's folder is called \"{}\"", name), "rename the template");
    }
    setup.templates[name] = {
        .source = item.path(),
        .content = read_placeholders(content, {item.path().string(), 1}, setup, scope),
        .is_executable = (fs::status(item.path()).permissions() & fs::perms::owner_exec) != fs::perms::none};
    scope.settings()["templates." + name] = digest_of(content);
    scope.files().push_back(item.path());
  }
}

void mark_shell_scripts_run_by(const models::TextTemplate& script, models::CommandSetup& setup);

/// Marks a template as one for the shell, and so those that it hands to a shell in turn.
void mark_shell_script(models::CommandSetup::Template& file, models::CommandSetup& setup) {
  if (!file.is_for_shell && file.content.text().find(models::folder_mark) == std::string::npos) {
    file.is_for_shell = true;
    mark_shell_scripts_run_by(file.content, setup);
  }
}

void mark_shell_scripts_run_by(const models::TextTemplate& script, models::CommandSetup& setup) {
  for (const models::UsedWord& word : models::used_words(script.outline("1", "/"))) {
    const auto file = setup.templates.find(fs::path(word.text).filename().string());
    if (file == setup.templates.end()) {
      continue;
    }
    // A shell runs a program without a #! line itself.
    const bool is_run_directly = word.use == models::WordUse::program && word.text.find('/') != std::string::npos &&
                                 !file->second.content.text().starts_with("#!");
    if (word.use == models::WordUse::shell_script || is_run_directly) {
      mark_shell_script(file->second, setup);
    }
  }
}

/// The characters by which a text that is put at this place of a script could end its string or be run.
std::string active_characters(const models::CommandSetup::Template& file, const models::Placeholder& place) {
  const std::string& text = file.content.text();
  const std::string first_line = text.starts_with("#!") ? text.substr(0, text.find('\n')) : "";
  const std::string ending = lower_case(file.source.extension().string());
  const auto has_ending = [&](std::initializer_list<std::string_view> endings) {
    return std::ranges::count(endings, ending) > 0;
  };
  const bool is_plain_script =
      has_ending({".py", ".r", ".m", ".awk", ".lua"}) || first_line.find("python") != std::string::npos;
  const bool expands_strings = has_ending({".pl", ".rb", ".jl", ".tcl", ".js", ".mk", ".csh", ".gp"}) ||
                               lower_case(file.source.filename().string()) == "makefile" || !first_line.empty();
  if (!is_plain_script && !expands_strings) {
    return "";
  }
  std::string active = is_plain_script ? "\n\\" : "\n\\$`{[";
  const std::string_view before = std::string_view(text).substr(0, place.offset);
  for (const char quote : {'"', '\''}) {
    active.append(std::ranges::count(before.substr(before.rfind('\n') + 1), quote) % 2, quote);
  }
  return active;
}

/// The folder's name must stay text. mesofit sees to that for the shell, but cannot quote for every other language.
void check_folder_as_text(const models::CommandSetup& setup) {
  const std::string folder = setup.study_folder.string();
  const std::string mark(1, models::folder_mark);
  std::ignore = models::with_folder_as_text(setup.line.outline("1", mark), folder);
  for (const auto& [name, file] : setup.templates) {
    if (file.is_for_shell) {
      std::ignore = models::with_folder_as_text(file.content.outline("1", mark), folder);
      continue;
    }
    for (const models::Placeholder& place : file.content.placeholders()) {
      const std::size_t found =
          place.formula ? std::string::npos : folder.find_first_of(active_characters(file, place));
      if (found != std::string::npos) {
        throw InputError(place.where,
                         fmt::format("this script would take the {} in the name of the study's folder for code",
                                     folder[found] == '\n' ? "line break" : folder.substr(found, 1)),
                         fmt::format("let it read the environment's variable {} in place of {{{{study_dir}}}}, or "
                                     "rename the folder",
                                     models::study_variable));
      }
    }
  }
}

/// Tries a placeholder all over the prior. Its numbers must fit their format, and must not be rounded away by it.
void check_numbers(const models::Placeholder& place, const models::CommandSetup& setup, const Variables& variables) {
  std::set<double> values;
  std::set<std::string> texts;
  try_over_prior(variables.parameters, [&](std::span<const double> parameters) {
    const std::vector<double> all = setup.values_at(parameters, models::largest_program_seed, 1);
    texts.insert(place.text_at(all));
    values.insert(place.formula.value()(all));
  });
  const bool has_lost_range = values.size() > 1 && texts.size() == 1;
  const bool has_lost_value =
      !values.contains(0) && std::strtod(texts.begin()->c_str(), nullptr) == 0 && texts.size() == 1;
  if (has_lost_range || has_lost_value) {
    throw InputError(
        place.where,
        fmt::format("{} is always written as {}, though it is {}{:.6g}", place.source, trimmed(*texts.begin()),
                    values.size() > 1 ? fmt::format("from {:.6g} to ", *values.begin()) : "", *values.rbegin()),
        "give it more decimals or an exponent, as in :10.3e, or write a width alone");
  }
}

void check_numbers(const models::CommandSetup& setup, const Variables& variables) {
  std::set<std::string> tried;
  for (const models::Placeholder* place : setup.placeholders()) {
    if (!place->is_name && tried.insert(place->source).second) {
      check_numbers(*place, setup, variables);
    }
  }
}

std::vector<Warning> watch_named_files(const Location& of_line, models::CommandSetup& setup, Scope& scope) {
  using Kind = models::NamingText::Kind;
  using Watch = models::NamedFile::Watch;
  std::vector<models::NamingText> texts{{&setup.line, Kind::command, of_line}};
  for (const auto& [name, file] : setup.templates) {
    texts.push_back({&file.content, file.is_for_shell ? Kind::shell_script : Kind::other, {file.source.string()}});
  }
  setup.named_files = models::find_named_files(texts, setup.study_folder);

  std::vector<Warning> warnings;
  for (const models::NamedFile& file : setup.named_files) {
    if (file.watch == Watch::missing) {
      warnings.push_back(
          {"missing-file", fmt::format("{}: there is no file {}.", file.where.text(), file.path.string())});
    } else if (file.watch == Watch::as_input) {
      scope.settings()["files" + file.name] = fmt::format("digest {:016x}", file.digest);
      scope.files().push_back(file.path);
      if (!file.was_always_watched) {
        note_correction(scope, Correction::watched_files);
      }
    }
  }
  return warnings;
}

fs::path read_result_name(const Entry& entry) {
  fs::path path = fs::path(entry.text()).lexically_normal();
  if (!path.has_filename() || path.is_absolute() || *path.begin() == ".." || path == ".") {
    entry.refuse("this is not a file in the sample's folder, so samples would read each other's results",
                 "give a name such as curve.csv");
  }
  return path;
}

std::vector<std::string> read_channels(const Entry& experiment) {
  std::vector<std::string> channels;
  for (const Entry& curve : experiment.at("curves").items()) {
    for (const Entry& channel : {curve.at("x"), curve.at("y")}) {
      if (channel.text().empty() || channel.text() == "." || channel.text().find('/') != std::string::npos) {
        channel.refuse("a channel cannot have this name", "give the name of a column of the result, without its unit");
      }
      if (std::ranges::count(channels, channel.text()) == 0) {
        channels.push_back(channel.text());
      }
    }
  }
  return channels;
}

}  // namespace

ModelReading read_command_model(const Entry& experiment, const Entry& /*document*/, Scope& scope) {
  experiment.allow({"model", "run", "templates", "result", "curves", "weight", "role"});
  const Entry run = experiment.at("run");
  if (trimmed(run.text()).empty() || run.text().find('\0') != std::string::npos) {
    run.refuse("this is no command", "give the line that runs your program");
  }
  const Variables& variables = scope.variables();
  models::CommandSetup setup{.result = read_result_name(experiment.at("result")),
                             .constant_names = variables.constant_names,
                             .constants = variables.constants,
                             .study_folder = fs::absolute(run.where().file).parent_path()};
  for (const Parameter& parameter : variables.parameters) {
    setup.parameter_names.push_back(parameter.name);
  }
  // Through parameters.json the program may read any of them.
  scope.use_all();

  setup.line = read_placeholders(run.text(), run.where(), setup, scope);
  read_templates(experiment, scope, setup);
  setup.channels = read_channels(experiment);
  mark_shell_scripts_run_by(setup.line, setup);
  for (auto& [name, file] : setup.templates) {
    if (models::is_shell_script(name, file.content.text())) {
      mark_shell_script(file, setup);
    }
  }
  check_folder_as_text(setup);
  check_numbers(setup, variables);

  scope.settings()["run"] = digest_of(run.text());
  scope.settings()["result"] = digest_of(setup.result.string());
  const std::vector<Warning> warnings = watch_named_files(run.where(), setup, scope);

  return {.model = std::make_shared<models::CommandModel>(setup),
          .description = fmt::format("an outside program that writes {}", setup.result.string()),
          .spanned = setup.channels[0],
          .warnings = warnings};
}

}  // namespace mesofit::study
