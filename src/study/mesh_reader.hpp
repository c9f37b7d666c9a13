#pragma once

#include <string>
#include <vector>

#include "mesh/msh_file.hpp"
#include "models/specimen_fields.hpp"
#include "study/scope.hpp"

/// The user's own mesh file, for all models that take one.
namespace mesofit::study {

/// The table `mesh` that names a file. `digest` stands for the file's content among the settings, so that it may move.
[[nodiscard]] mesh::MshFile read_mesh_file(const Entry& table, Scope& scope, std::string& digest,
                                           std::vector<std::string> more_keys = {});

/// A region for each group that `regions` names, and each type of cell in it.
[[nodiscard]] mesh::Mesh mesh_of_regions(const mesh::MshFile& file, const Entry& regions);

[[nodiscard]] models::FieldPlan plan_around(const mesh::MshFile& file);

}  // namespace mesofit::study
