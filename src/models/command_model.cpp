#include "models/command_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <fstream>

#include "core/files.hpp"
#include "core/mpi.hpp"
#include "core/shell.hpp"
#include "labdata/table.hpp"
#include "labdata/units.hpp"
#include "models/text_template.hpp"

namespace mesofit::models {
namespace {

namespace fs = std::filesystem;
using Values = std::map<std::string, std::string>;

constexpr const char* study_variable = "MESOFIT_STUDY_DIR";

/// fmt writes the shortest decimal that reads back as the same number.
Values numbers_of(const CommandSetup& setup, std::span<const double> parameters) {
  Values values;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    values[setup.parameter_names[i]] = fmt::format("{}", parameters[i]);
  }
  for (const auto& [name, value] : setup.constants) {
    values[name] = fmt::format("{}", value);
  }
  return values;
}

std::string as_json_object(const Values& numbers) {
  std::vector<std::string> members;
  for (const auto& [name, value] : numbers) {
    members.push_back(fmt::format("\n  \"{}\": {}", name, value));
  }
  return fmt::format("{{{}\n}}\n", fmt::join(members, ","));
}

/// Scratch files need not be flushed to the disk, which would take longer than many a command.
void write_scratch(const fs::path& path, const std::string& content) {
  if (!(std::ofstream(path, std::ios::binary) << content).flush()) {
    throw RunError(fmt::format("cannot write {}; check the free space", path.string()));
  }
}

/// The last few thousand bytes.
std::string tail_of(const fs::path& path) {
  constexpr std::streamoff most = 4000;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(0, file.tellg() - most));
  return {std::istreambuf_iterator<char>(file), {}};
}

void judge_status(std::optional<int> status, const fs::path& log) {
  if (!status) {
    throw SimulationFailure("time ran out, and the command was ended");
  }
  for (const int signal : {SIGKILL, SIGTERM, SIGINT, SIGHUP}) {
    if (*status == 128 + signal) {
      throw MachineFailure(fmt::format("the command was killed by signal {}", signal));
    }
  }
  if (*status == 0) {
    return;
  }
  std::string words = tail_of(log);
  words.erase(words.find_last_not_of(" \t\r\n") + 1);
  words = words.substr(words.rfind('\n') + 1).substr(0, 200);
  const std::string reason =
      fmt::format("the command ended with status {}{}{}", *status, words.empty() ? "" : ": ", words);
  // The shell's own, for a program that is not there or cannot be run.
  if (*status == 126 || *status == 127) {
    throw MachineFailure(reason);
  }
  throw SimulationFailure(reason);
}

void check_whole_and_fresh(const CommandSetup& setup, const fs::path& folder, fs::file_time_type start) {
  const std::string name = setup.result.string();
  if (!fs::is_regular_file(folder / name)) {
    throw SimulationFailure(fmt::format("the command left no {}", name));
  }
  // Both times are the file system's. Some keep only whole seconds.
  if (fs::last_write_time(folder / name) < start - std::chrono::seconds(1)) {
    throw SimulationFailure(fmt::format("{} is stale: it is older than this run", name));
  }
  if (!tail_of(folder / name).ends_with('\n')) {
    throw SimulationFailure(fmt::format("{} is cut short: it does not end with a line break", name));
  }
}

void add_column(Channels& channels, const std::string& name, const labdata::Column& column) {
  std::vector<double> values = column.values;
  if (const auto unit = labdata::find_unit(column.unit)) {
    std::ranges::for_each(values, [&](double& value) { value *= unit->factor; });
  }
  channels.add(name, std::move(values));
}

/// The channels that are compared, then the other columns of numbers.
Channels read_result(const CommandSetup& setup, const fs::path& folder) try {
  labdata::Table table = labdata::read_table(folder / setup.result, {});
  Channels channels;
  std::vector<const labdata::Column*> taken;
  for (const std::string& name : setup.channels) {
    taken.push_back(&table.column(name));
    channels.add(name, table.values(name, name, required_unit(name), {}, labdata::Tolerating::nothing));
  }
  for (const labdata::Column& column : table.columns) {
    if (!column.defect && !column.name.empty() && std::ranges::count(taken, &column) == 0 &&
        std::ranges::count(channels.names, column.name) == 0) {
      add_column(channels, column.name, column);
    }
  }
  return channels;
} catch (const InputError& error) {
  const Location place{setup.result.string(), error.where().line, error.where().key};
  throw SimulationFailure(fmt::format("{}: {}", place.text(), error.cause()));
}

void check_scripts(const CommandSetup& setup) {
  for (const auto& [path, digest] : setup.scripts) {
    if (!fs::exists(path) || stable_hash(read_input_file(path)) != digest) {
      throw MachineFailure(fmt::format("{} has changed since mesofit started; start it again", path.string()));
    }
  }
}

Channels run_in(const fs::path& folder, const CommandSetup& setup, Values values, const Context& context) {
  check_scripts(setup);
  fs::remove_all(folder);
  fs::create_directories(folder);
  write_scratch(folder / CommandModel::parameters_file, as_json_object(values));
  const fs::file_time_type start = fs::last_write_time(folder / CommandModel::parameters_file);

  // Many programs take no seed beyond 31 bits, nor zero.
  values.insert({{"seed", std::to_string(1 + context.seed % 2'147'483'646)},
                 {"ranks", std::to_string(size_of(context.communicator))},
                 {"study_dir", setup.study_folder.string()}});
  for (const auto& [name, content] : setup.templates) {
    write_scratch(folder / name, filled_in(content, values));
    if (setup.executables.contains(name)) {
      fs::permissions(folder / name, fs::perms::owner_exec, fs::perm_options::add);
    }
  }

  const fs::path log = folder / CommandModel::log_file;
  const std::optional<int> status =
      run_in_shell({.line = filled_in(with_shell_variable(setup.line, "study_dir", study_variable), values),
                    .folder = folder,
                    .log = log,
                    .variables = {{study_variable, setup.study_folder.string()}},
                    .must_end = [&] { return context.is_over(); }});
  check_scripts(setup);
  judge_status(status, log);
  check_whole_and_fresh(setup, folder, start);
  return read_result(setup, folder);
}

}  // namespace

Response CommandModel::evaluate(std::span<const double> parameters, const Context& context) const {
  if (rank_in(context.communicator) != 0) {
    return {};
  }
  const fs::path folder = context.fields.empty() ? context.folder : fs::path(context.fields.string() + ".work");
  const auto log = [&] {
    return fmt::format("Its folder is {}. The end of its output:\n\n{}", folder.string(), tail_of(folder / log_file));
  };
  try {
    Response response{.channels = run_in(folder, setup_, numbers_of(setup_, parameters), context)};
    if (!values_at(response.channels.curve(setup_.channels[0], setup_.channels[0]), context.abscissae)) {
      response.log = log();
    } else if (std::error_code ignored; context.fields.empty()) {
      fs::remove_all(folder, ignored);
    }
    return response;
  } catch (const std::exception& error) {
    const bool is_its_own = dynamic_cast<const SimulationFailure*>(&error) != nullptr &&
                            dynamic_cast<const MachineFailure*>(&error) == nullptr;
    return {.failure = error.what(), .log = log(), .may_pass_later = !is_its_own};
  }
}

}  // namespace mesofit::models
