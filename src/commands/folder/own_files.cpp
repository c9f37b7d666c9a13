#include "commands/folder/own_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "commands/folder/output_names.hpp"
#include "core/files.hpp"
#include "core/text.hpp"
#include "models/command_model.hpp"
#include "store/lease.hpp"
#include "store/store.hpp"

namespace mesofit::commands {
namespace {

namespace fs = std::filesystem;

/// Enough to get past the style sheet of a report. Empty unless it is a plain file.
std::string opening_of(const fs::path& path) {
  constexpr std::size_t most = 1 << 15;
  if (std::error_code missing; !fs::is_regular_file(fs::symlink_status(path, missing))) {
    return "";
  }
  std::string text(most, '\0');
  std::ifstream file(path, std::ios::binary);
  text.resize(file.read(text.data(), most).gcount());
  return text;
}

bool has_text(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Whether a line of names is followed by rows of numbers, each in just the digits that `channels_as_csv` gives it.
bool is_table_of_channels(const std::string& opening) {
  std::string rows = opening.substr(0, opening.rfind('\n') + 1);
  rows.erase(0, rows.find('\n') + 1);
  std::ranges::replace(rows, ',', '\n');
  std::istringstream cells(rows);
  for (std::string cell; std::getline(cells, cell);) {
    if (const std::optional<double> value = as_number<double>(cell); !value || fmt::format("{}", *value) != cell) {
      return false;
    }
  }
  return !rows.empty();
}

/// Empty unless it is mesofit's.
nlohmann::json result_in(const fs::path& out) {
  if (!opening_of(out / result_file).starts_with("{\n  \"format\": ")) {
    return nlohmann::json::object();
  }
  nlohmann::json root = nlohmann::json::parse(read_input_file(out / result_file), nullptr, false);
  const bool is_own = root.is_object() && root.contains("version") && root["command"].is_string();
  return is_own ? root : nlohmann::json::object();
}

/// Whether something that has the name of an output also has its content.
bool has_form_of_output(const fs::path& out, const std::string& name) {
  const fs::path path = out / name;
  if (name.ends_with(".work")) {
    return fs::is_directory(fs::symlink_status(path)) &&
           (fs::is_empty(path) || fs::exists(path / models::CommandModel::parameters_file) ||
            fs::exists(path / models::CommandModel::log_file));
  }
  if (name == result_file) {
    return !result_in(out).empty();
  }
  const std::string opening = opening_of(path);
  if (name == report_file) {
    return opening.starts_with("<!DOCTYPE html>") && has_text(opening, ">mesofit ") && has_text(opening, "version ");
  }
  constexpr std::array<std::pair<std::string_view, std::string_view>, 16> openings{{
      {"samples.csv", "id,status,seconds"},
      {".bands.csv", "curve,"},
      {prediction_ending, "curve,"},
      {specimens_file, "file,"},
      {batch_file, "quantity,"},
      {".steps.csv", "step,control,force,"},
      {".csv", "frame,quantity,x,y,measured,simulated,noise\n"},
      {".csv", "x,y,u,v,valid,zncc"},
      {".softening.csv", "opening,stress,low,high\n"},
      {".csv", "series,"},
      {".svg", R"(<svg xmlns="http://www.w3.org/2000/svg" width=)"},
      {".h5", "\x89HDF"},
      {".xdmf", "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n<Grid Name=\"history\""},
      {".material", "mesofit material "},
      {".toml", "[materials."},
      {".log", "Sample "},
  }};
  const auto fits = [&](const auto& form) { return name.ends_with(form.first) && opening.starts_with(form.second); };
  return std::ranges::any_of(openings, fits) || (name.ends_with(".csv") && is_table_of_channels(opening));
}

/// A table of numbers, a file of materials or one in HDF5 might as well be the user's. It is taken for mesofit's if the
/// last report, or a file that is written along with it, bears witness.
bool has_witness(const fs::path& out, const std::string& name, const nlohmann::json& result) {
  const std::string command = result.value("command", "");
  const std::string stem = fs::path(name).stem().string();
  if (name == materials_file) {
    return command == "identify" || command == "fit";
  }
  if (name == posterior_file || name == chain_file) {
    return has_form_of_output(out, posterior_file) &&
           (has_form_of_output(out, chain_file) || (command == "fit" && result.contains("errors")));
  }
  if (name.ends_with(".h5")) {
    return has_form_of_output(out, stem == "samples" ? "samples.csv" : stem + ".xdmf");
  }
  if (!name.ends_with(".csv") || name.ends_with(".bands.csv") || !is_table_of_channels(opening_of(out / name))) {
    return true;
  }
  const bool shows_runs = command == "simulate" || command == "identify" || command == "fit";
  return (shows_runs && result.contains("experiments") && result["experiments"].contains(stem)) ||
         has_form_of_output(out, stem + ".xdmf") || has_form_of_output(out, stem + ".work");
}

/// The patterns of all that any command may have written into a folder with this journal and this last result.
std::vector<std::string> possible_outputs(const fs::path& out, const nlohmann::json& result) {
  const std::vector<std::string> enrolled = store::Store(out, store::Store::Access::read_only).experiments();
  std::set<std::string> experiments(enrolled.begin(), enrolled.end());
  const nlohmann::json reported = result.value("experiments", nlohmann::json::object());
  for (const auto& [name, entry] : reported.items()) {
    experiments.insert(name);
  }
  std::vector<std::string> patterns = outputs_of_any_command(experiments);
  for (const nlohmann::json& frame : result.value("frames", nlohmann::json::array())) {
    if (frame.contains("file") && frame["file"].is_string()) {
      patterns.push_back(fs::path(frame["file"].get<std::string>()).filename().string());
    }
  }
  return patterns;
}

/// Since no digest is known, all of these count as edited: they are kept for good when they are replaced.
store::FileList list_by_looks(const fs::path& out) {
  const nlohmann::json result = result_in(out);
  const std::string command = result.value("command", "");
  store::FileList list;
  if (command.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos) {
    list.command = command;
  }
  for (const std::string& name : store::names_fitting(out, possible_outputs(out, result))) {
    if (!has_form_of_output(out, name)) {
      continue;
    }
    if (has_witness(out, name, result)) {
      list.digests[name] = store::unknown_digest;
    } else {
      list.doubtful.insert(name);
    }
  }
  return list;
}

/// A version of mesofit that keeps no list may have worked here since, as on a cluster with an older installation. Its
/// report gives it away, and its files are known by their looks.
void add_unlisted_result(const fs::path& out, store::FileList& list) {
  if (list.state == store::FileList::State::running || store::is_as_listed(out, list, result_file) ||
      result_in(out).empty()) {
    return;
  }
  const store::FileList by_looks = list_by_looks(out);
  list.digests.insert(by_looks.digests.begin(), by_looks.digests.end());
  std::ranges::copy_if(by_looks.doubtful, std::inserter(list.doubtful, list.doubtful.end()),
                       [&](const std::string& name) { return !list.digests.contains(name); });
  if (!by_looks.command.empty()) {
    list.state = store::FileList::State::finished;
    list.command = by_looks.command;
  }
}

void refuse_foreign_bookkeeping(const fs::path& out) {
  const auto refuse = [&](const std::string& name) {
    throw InputError({(out / name).string()}, "mesofit needs this name, and did not make what has it",
                     "name another folder with --out, or move what is yours away");
  };
  // A loss of power can leave the state empty, or filled with zeros.
  const store::RunState state = store::read_run_state(out).value_or(store::RunState());
  const bool is_blank = opening_of(out / "run.state").find_first_not_of('\0') == std::string::npos;
  if (fs::is_directory(out / "run.state") || (!is_blank && !(state.contains("format") && state.contains("state")))) {
    refuse("run.state");
  }
  if (store::is_taken(out / store::earlier_results_name) && !fs::is_directory(out / store::earlier_results_name)) {
    refuse(store::earlier_results_name);
  }
}

}  // namespace

store::FileList own_files_in(const fs::path& out) {
  refuse_foreign_bookkeeping(out);
  std::optional<store::FileList> list = store::read_file_list(out);
  if (!list) {
    return list_by_looks(out);
  }
  for (const std::string& name : store::names_fitting(out, list->expected)) {
    if (list->state == store::FileList::State::running && has_form_of_output(out, name)) {
      list->digests[name] = store::present_digest(out / name);
    } else if (list->state == store::FileList::State::running || has_form_of_output(out, name)) {
      list->digests.try_emplace(name, store::unknown_digest);
    }
  }
  add_unlisted_result(out, *list);
  return *list;
}

void refuse_file_in_place_of(const fs::path& folder, std::string_view remedy) {
  if (store::is_taken(folder) && !fs::is_directory(folder)) {
    throw InputError({folder.string()}, "mesofit needs a folder of this name", remedy);
  }
}

bool is_dic_table(const fs::path& path) {
  return path.extension() == ".csv" && opening_of(path).starts_with("x,y,u,v,valid,zncc");
}

}  // namespace mesofit::commands
