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
#include "models/disk_watch.hpp"
#include "models/outside_ranks.hpp"
#include "models/shell_script.hpp"

namespace mesofit::models {
namespace {

namespace fs = std::filesystem;

std::string parameters_as_json(const CommandSetup& setup, std::span<const double> values) {
  const std::vector<std::string> names = setup.variables();
  std::map<std::string, std::string> members;
  for (std::size_t i = 0; i < setup.parameter_names.size() + setup.constants.size(); ++i) {
    members[names[i]] = fmt::format("\n  \"{}\": {}", names[i], exact_text(values[i]));
  }
  std::string text;
  for (const auto& [name, member] : members) {
    text += (text.empty() ? "" : ",") + member;
  }
  return fmt::format("{{{}\n}}\n", text);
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
  for (const int signal : {SIGKILL, SIGTERM, SIGINT, SIGHUP, SIGXFSZ}) {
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

void check_inputs(const CommandSetup& setup) {
  for (const NamedFile& file : setup.named_files) {
    if (file.watch == NamedFile::Watch::as_input && present_digest(file) != file.digest) {
      throw MachineFailure(
          fmt::format("{} has changed since mesofit started; start it again. If the program writes it, "
                      "give it the ending .log",
                      file.path.string()));
    }
  }
}

std::string fact_name(const NamedFile& file) {
  return fmt::format("{} {}", CommandModel::provenance, file.name);
}

/// As many of its bits as a double holds.
double as_fact(std::uint64_t digest) {
  return static_cast<double>(digest >> 11);
}

/// The stamps of all named files, in their order.
std::vector<std::optional<FileStamp>> stamps_of(const CommandSetup& setup) {
  std::vector<std::optional<FileStamp>> stamps(setup.named_files.size());
  std::ranges::transform(setup.named_files, stamps.begin(), [](const NamedFile& file) {
    return file.watch == NamedFile::Watch::by_sample ? stamp_of(file.path) : std::nullopt;
  });
  return stamps;
}

/// Notes the content of each file that may be an input. One that has changed during the run is taken for an output.
void note_provenance(const CommandSetup& setup, const std::vector<std::optional<FileStamp>>& before,
                     Response& response) {
  response.facts[CommandModel::provenance] = 1;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const NamedFile& file = setup.named_files[i];
    if (file.watch != NamedFile::Watch::by_sample) {
      continue;
    }
    const std::uint64_t digest = before[i] == file.stamp ? file.digest : content_digest(file.path).value_or(0);
    if (stamp_of(file.path) == before[i]) {
      response.facts[fact_name(file)] = as_fact(digest);
    }
  }
}

/// A value that its placeholder cannot take is the sample's own failure.
std::string filled_text(const TextTemplate& text, bool is_for_shell, std::span<const double> values,
                        const fs::path& study_folder) try {
  if (is_for_shell) {
    return with_folder_as_text(text.filled_in(values, {&folder_mark, 1}), study_folder.string());
  }
  return text.filled_in(values, study_folder.string());
} catch (const InputError& error) {
  throw SimulationFailure(error.what());
}

Channels run_in(const fs::path& folder, const CommandSetup& setup, std::span<const double> values, ShellCommand shell,
                const Context& context, DiskWatch& disk) {
  check_inputs(setup);
  fs::remove_all(folder);
  fs::create_directories(folder);
  write_scratch(folder / CommandModel::parameters_file, parameters_as_json(setup, values));
  const fs::file_time_type start = fs::last_write_time(folder / CommandModel::parameters_file);
  for (const auto& [name, file] : setup.templates) {
    write_scratch(folder / name, filled_text(file.content, file.is_for_shell, values, setup.study_folder));
    if (file.is_executable) {
      fs::permissions(folder / name, fs::perms::owner_exec, fs::perm_options::add);
    }
  }

  const fs::path log = folder / CommandModel::log_file;
  shell.line = filled_text(setup.line, true, values, setup.study_folder);
  shell.folder = folder;
  shell.log = log;
  shell.variables[study_variable] = setup.study_folder.string();
  shell.must_end = [&] {
    disk.look();
    return context.is_over();
  };
  const std::optional<int> status = run_in_shell(shell);
  check_inputs(setup);
  judge_status(status, log);
  check_whole_and_fresh(setup, folder, start);
  return read_result(setup, folder);
}

/// What a program that has failed left of its result, to be shown and not used. Nothing if that cannot be read.
Channels rows_before_failure(const CommandSetup& setup, const fs::path& folder) {
  try {
    check_whole_and_fresh(setup, folder, fs::last_write_time(folder / CommandModel::parameters_file));
    return read_result(setup, folder);
  } catch (const std::exception& /*error*/) {
    return {};
  }
}

/// The names for placeholders that no parameter or constant has taken.
std::vector<std::string> free_names_of_run(const CommandSetup& setup) {
  std::vector<std::string> names{"seed", "ranks"};
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::count(setup.parameter_names, name) + std::ranges::count(setup.constant_names, name) > 0;
  });
  return names;
}

}  // namespace

std::vector<std::string> CommandSetup::variables() const {
  std::vector<std::string> names = parameter_names;
  names.insert(names.end(), constant_names.begin(), constant_names.end());
  std::ranges::copy(free_names_of_run(*this), std::back_inserter(names));
  return names;
}

std::vector<double> CommandSetup::values_at(std::span<const double> parameters, Seed seed, int ranks) const {
  std::vector<double> values(parameters.begin(), parameters.end());
  values.insert(values.end(), constants.begin(), constants.end());
  for (const std::string& name : free_names_of_run(*this)) {
    values.push_back(name == "seed" ? static_cast<double>(seed) : ranks);
  }
  return values;
}

std::vector<const Placeholder*> CommandSetup::placeholders() const {
  std::vector<const Placeholder*> all;
  const auto address = [](const Placeholder& place) { return &place; };
  std::ranges::transform(line.placeholders(), std::back_inserter(all), address);
  for (const auto& [name, file] : templates) {
    std::ranges::transform(file.content.placeholders(), std::back_inserter(all), address);
  }
  return all;
}

Response CommandModel::evaluate(std::span<const double> parameters, const Context& context) const {
  const ShellCommand shell = shell_for_team(context.communicator);
  if (rank_in(context.communicator) != 0) {
    return {};
  }
  const fs::path folder = context.fields.empty() ? context.folder : fs::path(context.fields.string() + ".work");
  const std::vector<double> values =
      setup_.values_at(parameters, 1 + context.seed % largest_program_seed, size_of(context.communicator));
  const std::vector<std::optional<FileStamp>> stamps = stamps_of(setup_);
  DiskWatch disk(folder);
  Response response;
  try {
    response.channels = run_in(folder, setup_, values, shell, context, disk);
  } catch (const std::exception& error) {
    response.failure = error.what();
    response.may_pass_later = dynamic_cast<const SimulationFailure*>(&error) == nullptr ||
                              dynamic_cast<const MachineFailure*>(&error) != nullptr;
    if (!context.fields.empty() && !response.may_pass_later) {
      response.channels = rows_before_failure(setup_, folder);
    }
  }
  const std::string& x = setup_.channels[0];
  const bool is_useful = response.ok() && values_at(response.channels.curve(x, x), context.abscissae);
  const std::string output = is_useful ? "" : tail_of(folder / log_file);

  // A full disk can cut any of the program's files at the end of a line, so not even a success is to be believed.
  if (disk.was_full(!is_useful)) {
    response = {.failure = "the disk was full; free some room, and run again", .may_pass_later = true};
  } else if (tells_of_machine_failure(output)) {
    response = {.failure = response.ok() ? "its curve ends too soon, and it lacked room or memory" : response.failure,
                .may_pass_later = true};
  }
  note_provenance(setup_, stamps, response);
  if (!is_useful || !response.ok()) {
    response.log = fmt::format("Its folder is {}. The end of its output:\n\n{}", folder.string(), output);
  } else if (std::error_code ignored; context.fields.empty()) {
    fs::remove_all(folder, ignored);
  }
  return response;
}

std::string CommandModel::why_outdated(std::span<const double> parameters, const Response& stored) const {
  for (const NamedFile& file : setup_.named_files) {
    const auto noted = stored.facts.find(fact_name(file));
    if (file.watch == NamedFile::Watch::by_sample && noted != stored.facts.end() &&
        noted->second != as_fact(file.digest)) {
      return fmt::format("{} has changed (if the program writes it, give it the ending .log)", file.path.string());
    }
  }
  if (stored.facts.contains(provenance)) {
    return "";
  }

  // The response is from the first release, which blamed a sample for a full disk and wrote all digits of a number.
  if (tells_of_machine_failure(stored.log)) {
    return "the machine lacked room or memory for them";
  }
  const std::vector<double> values = setup_.values_at(parameters, 1, 1);
  for (const Placeholder* place : setup_.placeholders()) {
    const std::string text = place->formula && place->is_name ? exact_text((*place->formula)(values)) : "";
    // A solver that drops the last decimals does no harm, unlike one that cuts the exponent or refuses the number.
    if (text.size() > widest_solver_number && (text.find('e') != std::string::npos || !stored.log.empty())) {
      return fmt::format(
          "an earlier version of mesofit gave them numbers of over {} characters, which solvers such as CalculiX "
          "misread",
          widest_solver_number);
    }
  }
  return "";
}

}  // namespace mesofit::models
