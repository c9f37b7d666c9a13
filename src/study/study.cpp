#include "study/study.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "core/files.hpp"
#include "core/text.hpp"
#include "study/checks/memory.hpp"
#include "study/checks/unit_slips.hpp"
#include "study/data/comparisons.hpp"
#include "study/data/measured_data.hpp"
#include "study/data/specimen_files.hpp"
#include "study/data/standard_figures.hpp"
#include "study/data/values.hpp"
#include "study/models/material_sheet.hpp"
#include "study/models/model_reader.hpp"
#include "study/models/softening.hpp"
#include "study/settings/correlations.hpp"
#include "study/settings/derived.hpp"
#include "study/settings/fit.hpp"
#include "study/settings/free_softening.hpp"
#include "study/settings/learn.hpp"
#include "study/settings/parameters.hpp"
#include "study/settings/scatter.hpp"

namespace mesofit::study {
namespace {

using ModelReader = ModelReading (*)(const Entry& experiment, const Entry& document, Scope& scope);

/// A new kind of model is a line here.
ModelReader reader_for(const Entry& model) {
  static const std::map<std::string, ModelReader> readers{
      {"command", read_command_model}, {"fe", read_fe_model},       {"fictitious-crack", read_fictitious_model},
      {"formula", read_formula_model}, {"point", read_point_model}, {"virtual-fields", read_virtual_fields_model},
      {"xfem", read_xfem_model}};
  std::vector<std::string> names;
  names.reserve(readers.size());
  for (const auto& [name, reader] : readers) {
    names.push_back(name);
  }
  return readers.at(model.one_of(names));
}

/// An experiment's name becomes that of files, of columns and of groups in samples.h5.
void check_experiment_name(const Entry& experiment, const Study& study) {
  constexpr std::size_t longest = 100;
  const std::string& name = experiment.name();
  const auto is_plain = [](unsigned char c) { return c >= 128 || std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || name.size() > longest || name[0] == '-' || !std::ranges::all_of(name, is_plain)) {
    experiment.refuse("this name cannot be that of a file", "use up to 100 letters, digits, _ and -, and no - first");
  }
  const auto is_alike = [&](const Experiment& other) { return lower_case(other.name) == lower_case(name); };
  const std::vector<std::string> taken{"samples", "posterior", "chain"};
  if (std::ranges::count(taken, lower_case(name)) > 0 || std::ranges::any_of(study.experiments, is_alike)) {
    experiment.refuse("other output files have this name", "choose another");
  }
}

std::vector<double> all_points(const std::vector<Comparison>& comparisons, const std::string& x) {
  std::vector<double> points;
  for (const Comparison& comparison : comparisons) {
    if (comparison.x == x) {
      points.insert(points.end(), comparison.at.begin(), comparison.at.end());
    }
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

void note_input_files(const Experiment& experiment, Scope& scope, Study& study) {
  study.input_files.insert(study.input_files.end(), scope.files().begin(), scope.files().end());
  for (const Comparison& comparison : experiment.comparisons) {
    for (std::size_t i = 0; comparison.data && i < comparison.data->files.size(); ++i) {
      study.input_files.emplace_back(comparison.data->files[i].file);
    }
  }
}

/// Experiments share their materials, and with them a slip. The size of the elements is judged by the constants, so
/// after a slip it would only point the wrong way.
void add_warnings(const std::vector<Warning>& slips, const std::vector<Warning>& others, Study& study) {
  std::ranges::copy_if(slips, std::back_inserter(study.warnings),
                       [&](const Warning& slip) { return std::ranges::count(study.warnings, slip) == 0; });
  std::ranges::copy_if(others, std::back_inserter(study.warnings),
                       [&](const Warning& other) { return slips.empty() || other.code != "elements-too-large"; });
}

bool is_predicted(const Entry& experiment) {
  return experiment.chooses("role", "fit", "predict");
}

Experiment read_experiment(const Entry& entry, const Entry& document, Scope& scope, Study& study) {
  check_experiment_name(entry, study);
  const ModelReader read_model = reader_for(entry.at("model"));
  scope.turns() = turns_of_loops(entry, [&] {
    Scope trial = scope;
    return read_model(entry, document, trial);
  });
  const ModelReading reading = read_model(entry, document, scope);
  add_softening_materials(scope, study.softening);
  for (Parameter& parameter : study.parameters) {
    if (parameter.unit.empty() && scope.units().contains(parameter.name)) {
      parameter.unit = scope.units().at(parameter.name);
    }
  }
  const std::vector<double> values = nominal_values(scope.variables().parameters);
  const std::vector<Warning> slips = unit_slips(scope.laws(), values, reading.scale);
  add_warnings(slips, reading.warnings, study);
  study.notices.insert(study.notices.end(), reading.notices.begin(), reading.notices.end());
  study.notices.insert(study.notices.end(), scope.notices().begin(), scope.notices().end());
  study.mesh_varies = study.mesh_varies || reading.mesh_varies;

  Experiment experiment{.name = entry.name(),
                        .description = reading.description,
                        .model = reading.model,
                        .beam = reading.beam,
                        .size = reading.size,
                        .plane_unknowns = reading.plane_unknowns,
                        .fields = reading.fields,
                        .fineness = reading.fineness,
                        .element_size = reading.element_size,
                        .is_predicted = is_predicted(entry)};
  for (const Entry& curve : entry.items_of("curves")) {
    experiment.comparisons.push_back(read_comparison(curve, reading, study.notices));
    if (experiment.comparisons.back().data && !experiment.is_predicted) {
      read_specimen_files(curve, reading, experiment.comparisons.back(), study.each);
    }
    std::ranges::copy(mismatches_in(curve, reading), std::back_inserter(study.warnings));
    if (slips.empty() && reading.scale) {
      if (const auto slip = slip_of_data(experiment.comparisons.back(), scope.laws(), values, *reading.scale)) {
        study.warnings.push_back(*slip);
      }
    }
  }
  if (experiment.comparisons.empty()) {
    experiment.comparisons.push_back(
        {.where = entry.where(), .x = reading.default_x, .y = reading.default_y, .open_points = OpenPoints{}});
  }
  experiment.measured = standard_figures(experiment.comparisons, reading.specimen);
  if (const auto weight = entry.find("weight")) {
    std::ranges::for_each(experiment.comparisons,
                          [&](Comparison& curve) { curve.weight *= weight->positive_number(); });
    std::ranges::for_each(experiment.fields,
                          [&](FieldComparison& field) { field.weight *= weight->positive_number(); });
  }
  experiment.abscissae =
      all_points(experiment.comparisons, reading.abscissa.empty() ? reading.spanned : reading.abscissa);
  if (!reading.abscissa.empty()) {
    scope.settings()["at"] = fmt::format("{}", fmt::join(experiment.abscissae, " "));
  }
  scope.settings()["model"] = entry.at("model").text();
  experiment.definition = scope.definition();
  note_input_files(experiment, scope, study);
  return experiment;
}

/// Its notices would repeat the experiment's own.
void read_finer_experiment(const Entry& entry, const Entry& document, const Variables& variables, Study& study) {
  const Entry finer = entry.at("finer_mesh");
  if (finer.find("file").has_value() != entry.nearest("mesh").find("file").has_value()) {
    finer.nearest("file").refuse("one of the two meshes is a file, and the other is not", "give it the keys of mesh");
  }
  Scope scope(variables, "finer_mesh");
  Study aside;
  study.experiments.back().finer = std::make_shared<const Experiment>(read_experiment(entry, document, scope, aside));
  if (study.experiments.back().finer->fineness <= study.experiments.back().fineness) {
    finer.refuse("this is no finer than mesh", "give it elements of about half the size");
  }
  study.mesh_varies = study.mesh_varies || aside.mesh_varies;
  study.input_files.insert(study.input_files.end(), scope.files().begin(), scope.files().end());
}

/// That of a free softening curve has no entry of its own.
Entry place_of_parameter(const Entry& document, const Variables& variables, const std::string& name) {
  for (const auto& [material, free] : variables.free_softening) {
    if (std::ranges::count(free.stresses, name) > 0 && !document.nearest("parameters").find(name)) {
      return document.at("materials").at(material).at("softening");
    }
  }
  return document.at("parameters").at(name);
}

/// Returns, for each parameter, whether an experiment depends on it.
std::vector<bool> read_experiments(const Entry& document, const Variables& variables, Study& study) {
  const auto table = document.find("experiments");
  if (!table || table->members().empty()) {
    document.refuse("the study has no experiment", "add a table [experiments.NAME]; `mesofit example` has some");
  }
  std::vector<bool> used(variables.parameters.size());
  std::vector<Entry> entries = table->members();
  std::ranges::stable_sort(entries, {}, is_predicted);
  for (const Entry& entry : entries) {
    Scope scope(variables);
    study.experiments.push_back(read_experiment(entry, document, scope, study));
    if (entry.find("finer_mesh")) {
      read_finer_experiment(entry, document, variables, study);
    }
    for (int parameter = 0; parameter < static_cast<int>(used.size()); ++parameter) {
      used[parameter] = used[parameter] || scope.uses(parameter);
    }
  }
  return used;
}

void warn_of_unused(const std::vector<bool>& used, const Entry& document, const Variables& variables, Study& study) {
  for (int parameter = 0; parameter < std::ssize(used); ++parameter) {
    if (!used[parameter] && !is_in_values(study, parameter)) {
      const Entry entry = place_of_parameter(document, variables, variables.parameters[parameter].name);
      study.warnings.push_back(
          {"unused-parameter", fmt::format("{}: no experiment depends on this parameter.", entry.where().text())});
    }
  }
}

/// A flag replaces the whole of its key's value, also a list.
void read_slurm(const std::optional<Entry>& table, const Overrides& overrides, SlurmSettings& settings) {
  std::vector<std::string> names;
  for (const SlurmKey& key : slurm_keys()) {
    names.emplace_back(key.name);
  }
  if (table) {
    table->allow(names);
  }
  for (const SlurmKey& key : slurm_keys()) {
    const auto entry = table ? table->find(key.name) : std::nullopt;
    if (const auto flag = overrides.slurm.find(key.name); flag != overrides.slurm.end()) {
      for (const std::string& value : flag->second) {
        settings.set(key.name, value, {.key = key.flag()});
      }
    } else if (entry && !entry->is_empty_list()) {
      for (const Entry& item : key.is_list ? entry->items() : std::vector{*entry}) {
        settings.set(key.name, item.is_text() || key.is_list ? item.text() : std::to_string(item.integer(1, 9'999'999)),
                     item.where());
      }
    }
  }
}

void read_solver(const Entry& table, Variables& variables) {
  table.allow({"accuracy", "linear", "trace"});
  if (const auto entry = table.find("accuracy")) {
    variables.accuracy = entry->number();
    if (variables.accuracy < 1e-3 || variables.accuracy > 100) {
      entry->refuse(fmt::format("{} is out of range", variables.accuracy), "keep it from 0.001 to 100");
    }
  }
  if (const auto entry = table.find("linear")) {
    variables.solver = entry->choice<fem::SolverKind>({"auto", "cholesky", "mumps", "multigrid"});
  }
  if (const auto entry = table.find("trace")) {
    variables.writes_trace = entry->flag();
  }
}

Variables read_variables(const Entry& document, const Overrides& overrides, Study& study) {
  Variables variables = read_parameters(document.find("parameters"));
  variables.holds_meshes = study.holds_meshes = overrides.holds_meshes;
  if (const auto solver = document.find("solver")) {
    read_solver(*solver, variables);
  }
  const auto correlations = document.find("correlations");
  study.copula = read_correlations(correlations, variables.parameters, study.notices);
  study.smoothness = add_free_softening(document.find("materials"), variables);
  study.copula = with_smoothness(study.copula, static_cast<int>(variables.parameters.size()), study.smoothness);
  read_scatter(document.find("scatter"), overrides.applies_sweep, variables, study);
  for (const auto& [name, value] : overrides.values) {
    set_value(variables, name, value);
  }
  study.parameters = variables.parameters;
  study.copula = study.copula.extended(static_cast<int>(study.parameters.size()));
  if (correlations) {
    check_correlations_of_scatter(*correlations, study);
  }
  return variables;
}

void read_run(const Entry& run, Study& study) {
  constexpr int most_ranks = 1 << 20;
  constexpr double a_year = 365 * 86400;
  run.allow({"samples", "design", "rounds", "ranks_per_simulation", "timeout", "checkpoint", "memory"});
  if (const auto entry = run.find("design")) {
    study.design = entry->choice<DesignKind>(design_names());
  }
  study.rounds = run.find_integer("rounds", 1, most_rounds).value_or(study.rounds);
  study.samples = run.find_integer("samples", 1, most_samples).value_or(study.samples);
  study.ranks_per_simulation =
      run.find_integer("ranks_per_simulation", 1, most_ranks).value_or(study.ranks_per_simulation);
  if (const auto entry = run.find("timeout")) {
    study.timeout = std::min(entry->positive_number(), a_year);
  }
  if (const auto entry = run.find("checkpoint")) {
    study.checkpoint = entry->positive_number();
  }
  if (const auto entry = run.find("memory")) {
    study.memory = 1e9 * entry->positive_number();
  }
}

void read_inference(const Entry& table, Study& study) {
  constexpr double largest_error = 0.5;
  table.allow({"model_error", "most_rounds"});
  study.round_budget = table.find_integer("most_rounds", 1, most_rounds).value_or(study.round_budget);
  const auto entry = table.find("model_error");
  if (!entry || (entry->is_text() && entry->text() == "auto")) {
    return;
  }
  if (entry->is_text() && entry->text() == "none") {
    study.model_error = 0;
    return;
  }
  const double size = entry->is_text() ? read_percentage(*entry).value_or(0) : entry->number();
  if (size <= 0 || size > largest_error) {
    entry->refuse("this is no size of the model's error",
                  R"(write "auto", "none", or a share of the peak up to "50%", such as "3%")");
  }
  study.model_error = size;
}

Study study_of(std::string_view text, const std::filesystem::path& file, const Overrides& overrides) {
  const toml::table parsed = parse_document(text, file);
  const Entry document(parsed, {file.string()});
  document.allow({"seed", "parameters", "correlations", "derived", "materials", "experiments", "run", "scatter", "fit",
                  "learn", "solver", "slurm", "values", "inference"});

  Study study{.file = file};
  study.seed = document.find_seed().value_or(study.seed);
  if (const auto run = document.find("run")) {
    read_run(*run, study);
  }
  if (const auto fit = document.find("fit")) {
    study.fit = read_fit(*fit);
  }
  if (const auto inference = document.find("inference")) {
    read_inference(*inference, study);
  }
  read_slurm(document.find("slurm"), overrides, study.slurm);
  study.as_sample = overrides.as_sample;
  study.retry_failed = overrides.retry_failed;
  study.seed = overrides.seed.value_or(study.seed);
  study.samples = overrides.samples.value_or(study.samples);
  study.fit.budget = overrides.budget ? overrides.budget : study.fit.budget;
  study.rounds = overrides.rounds.value_or(study.rounds);
  if (overrides.rounds || document.nearest("run").find("rounds")) {
    study.round_budget = study.rounds;
  }
  study.cross_validates = overrides.cross_validates;
  study.posterior_folder = overrides.posterior_folder;
  for (const std::string& name : overrides.each) {
    study.each.push_back({name});
  }
  study.ranks_per_simulation = overrides.ranks_per_simulation.value_or(study.ranks_per_simulation);

  const Variables variables = read_variables(document, overrides, study);
  study.materials = read_material_sheet(document.find("materials"), variables);
  const std::vector<bool> used = read_experiments(document, variables, study);
  study.derived = read_derived(document, variables, study);
  study.values = read_values(document, variables, study);
  warn_of_unused(used, document, variables, study);
  if (!study.each.empty()) {
    check_specimen_files(study);
  }
  if (const auto fit = document.find("fit"); fit && !fit->items_of("stages").empty()) {
    study.fit.stages = read_stages(fit->at("stages"), study);
  }
  if (document.find("learn")) {
    study.learn = read_learn(document, variables, study);
  }
  check_memory(document, study);
  return study;
}

}  // namespace

std::vector<std::string> design_names() {
  return {"latin-hypercube", "monte-carlo", "sobol"};
}

std::vector<double> nominal_values(const std::vector<Parameter>& parameters) {
  std::vector<double> values(parameters.size());
  std::ranges::transform(parameters, values.begin(), &Parameter::value);
  return values;
}

Study read_study(const std::filesystem::path& file, const Overrides& overrides) {
  if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) {
    throw InputError({file.string()}, "this is a folder", "name the study file, and an output folder with --out");
  }
  return study_of(read_input_file(file), file, overrides);
}

Study parse_study(std::string_view text, const std::filesystem::path& folder, const Overrides& overrides) {
  return study_of(text, folder / "<study>", overrides);
}

}  // namespace mesofit::study
