#pragma once

#include <string>
#include <vector>

#include "materials/law.hpp"
#include "mesh/msh_file.hpp"
#include "models/fe_setup.hpp"
#include "models/specimen_fields.hpp"
#include "study/model_reader.hpp"

/// What a finite-element experiment has, whether its specimen is built in or the user's own mesh.
namespace mesofit::study {

/// The key `analysis`.
struct AnalysisReading {
  models::Body body{};
  materials::Analysis of_laws{};
  const char* in_words = "";
};

[[nodiscard]] AnalysisReading read_analysis(const Entry& experiment);

/// Those of [solver].
[[nodiscard]] double read_accuracy(const Entry& document);
[[nodiscard]] fem::SolverKind read_solver_kind(const Entry& document);

/// The table `loading`, by the names of models::TestRig.
struct LoadingReading {
  std::string control;
  std::string guide;
  Recipe<std::vector<double>> targets;
};

/// `gauges` are the channels that can drive or guide the test.
[[nodiscard]] LoadingReading read_loading(const Entry& loading, const std::vector<std::string>& gauges, Scope& scope,
                                          bool is_first_stage = true);

/// What is left of a channel's reach, if it is also driven to these targets.
[[nodiscard]] Interval narrowed(const Interval& reach, std::span<const double> targets);

/// Adds the experiment's keys and the solver's to the scope's settings.
void note_fe_settings(const Entry& experiment, double accuracy, Scope& scope);

/// The modulus that relates fracture energy to toughness: E, or in plane strain E / (1 - nu^2).
[[nodiscard]] double plane_modulus(const materials::Law& law);

/// The table `mesh` that names a file. `digest` stands for the file's content among the settings, so that it may move.
[[nodiscard]] mesh::MshFile read_mesh_file(const Entry& table, Scope& scope, std::string& digest,
                                           std::vector<std::string> more_keys = {});

/// A region for each group that `regions` names, and each type of cell in it.
[[nodiscard]] mesh::Mesh mesh_of_regions(const mesh::MshFile& file, const Entry& regions);

[[nodiscard]] models::FieldPlan plan_around(const mesh::MshFile& file);

/// For one whose analysis is uniaxial.
[[nodiscard]] ModelReading read_bar_model(const Entry& experiment, const Entry& document, Scope& scope);

/// For an experiment whose `mesh` names a file.
[[nodiscard]] ModelReading read_mesh_model(const Entry& experiment, const Entry& document, Scope& scope);

}  // namespace mesofit::study
