#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/files.hpp"
#include "core/text.hpp"
#include "models/command_model.hpp"
#include "models/text_template.hpp"
#include "study/model_reader.hpp"

namespace mesofit::study {
namespace {

namespace fs = std::filesystem;

/// `where` is that of the text's first line.
void check_places(std::string_view text, Location where, const Scope& scope, models::CommandSetup& setup) {
  std::vector<std::string> names = scope.variables().names();
  const bool seed_is_free = std::ranges::count(names, "seed") == 0;
  names.insert(names.end(), {"study_dir", "seed", "ranks"});
  for (const models::Placeholder& place : models::placeholders_in(text)) {
    if (std::ranges::count(names, place.name) == 0) {
      where.line += static_cast<int>(std::ranges::count(text.substr(0, place.offset), '\n'));
      throw InputError(where, fmt::format("\"{}\" is not a parameter", place.name), suggestion(place.name, names));
    }
    setup.is_random = setup.is_random || (place.name == "seed" && seed_is_free);
  }
}

void read_templates(const Entry& experiment, Scope& scope, models::CommandSetup& setup) {
  for (const Entry& item : experiment.items_of("templates")) {
    const std::string content = read_input_file(item.path(), item.where());
    const std::string name = item.path().filename().string();
    if (name == models::CommandModel::parameters_file || name == models::CommandModel::log_file ||
        name == setup.result || !setup.templates.emplace(name, content).second) {
      item.refuse(fmt::format("another file of the sample's folder is called \"{}\"", name), "rename the template");
    }
    check_places(content, {item.path().string(), 1}, scope, setup);
    if ((fs::status(item.path()).permissions() & fs::perms::owner_exec) != fs::perms::none) {
      setup.executables.insert(name);
    }
    scope.settings()["templates." + name] = digest_of(content);
    scope.files().push_back(item.path());
  }
}

/// Whether the last word of a shell's line makes the next one a file to write to.
bool asks_for_output(std::string line) {
  line.erase(line.find_last_not_of(" \t\"'") + 1);
  return line.ends_with('>') || line.ends_with("tee") || line.ends_with("tee -a");
}

/// Whether a file's name or mode makes it a script or an input, and not a log, a counter or a marker.
bool looks_like_input(const fs::path& path) {
  std::error_code no_file;
  const fs::file_status status = fs::status(path, no_file);
  if (!path.has_extension()) {
    return fs::is_regular_file(status) && (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
  }
  return !fs::is_directory(status) && path.filename().string().find_first_of("*?[${") == std::string::npos &&
         std::ranges::count(std::array<fs::path, 5>{".log", ".out", ".tmp", ".lock", ".pid"}, path.extension()) == 0;
}

/// The script that `{{study_dir}}/solve.sh` names is as much the model as the line itself.
std::vector<Warning> note_named_files(const Location& where, models::CommandSetup& setup, Scope& scope) {
  constexpr std::uintmax_t largest = 16 << 20;
  std::map<std::string, bool> is_written;
  for (const models::Placeholder& place : models::placeholders_in(setup.line)) {
    std::string rest = setup.line.substr(place.offset + place.length);
    rest = rest.substr(0, rest.find_first_of(" \t\n;|&<>()"));
    std::erase_if(rest, [](char c) { return c == '"' || c == '\''; });
    if (place.name == "study_dir") {
      is_written[rest] = is_written[rest] || asks_for_output(setup.line.substr(0, place.offset));
    }
  }
  std::vector<Warning> warnings;
  for (const auto& [name, written] : is_written) {
    const fs::path path = setup.study_folder.string() + name;
    if (written || !looks_like_input(path)) {
      continue;
    }
    std::error_code no_file;
    if (const std::uintmax_t size = fs::file_size(path, no_file); no_file) {
      warnings.push_back({"missing-file", fmt::format("{}: there is no file {}.", where.text(), path.string())});
    } else if (size > 0 && size <= largest) {
      const std::string content = read_input_file(path);
      setup.scripts[path] = stable_hash(content);
      scope.settings()["files" + name] = digest_of(content);
      scope.files().push_back(path);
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

}  // namespace

ModelReading read_command_model(const Entry& experiment, const Entry& /*document*/, Scope& scope) {
  experiment.allow({"model", "run", "templates", "result", "curves", "weight"});
  const Entry run = experiment.at("run");
  if (trimmed(run.text()).empty() || run.text().find('\0') != std::string::npos) {
    run.refuse("this is no command", "give the line that runs your program");
  }
  models::CommandSetup setup{.line = run.text(),
                             .result = read_result_name(experiment.at("result")),
                             .study_folder = fs::absolute(run.where().file).parent_path()};
  check_places(setup.line, run.where(), scope, setup);
  read_templates(experiment, scope, setup);
  for (const Entry& curve : experiment.at("curves").items()) {
    for (const Entry& channel : {curve.at("x"), curve.at("y")}) {
      if (channel.text().empty() || channel.text() == "." || channel.text().find('/') != std::string::npos) {
        channel.refuse("a channel cannot have this name", "give the name of a column of the result, without its unit");
      }
      if (std::ranges::count(setup.channels, channel.text()) == 0) {
        setup.channels.push_back(channel.text());
      }
    }
  }

  // Through parameters.json the program may read any of them.
  const Variables& variables = scope.variables();
  scope.use_all();
  for (const Parameter& parameter : variables.parameters) {
    setup.parameter_names.push_back(parameter.name);
  }
  for (std::size_t i = 0; i < variables.constants.size(); ++i) {
    setup.constants[variables.constant_names[i]] = variables.constants[i];
  }
  scope.settings()["run"] = digest_of(setup.line);
  scope.settings()["result"] = digest_of(setup.result.string());
  const std::vector<Warning> warnings = note_named_files(run.where(), setup, scope);

  return {.model = std::make_shared<models::CommandModel>(setup),
          .description = fmt::format("an outside program that writes {}", setup.result.string()),
          .spanned = setup.channels[0],
          .warnings = warnings};
}

}  // namespace mesofit::study
