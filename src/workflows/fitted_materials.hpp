#pragma once

#include <span>

#include "workflows/job.hpp"

namespace mesofit::workflows {

inline constexpr const char* materials_file = "materials.toml";

/// Adds the study's materials at these values to the result, and writes them to `materials_file`.
void report_materials(const Job& job, std::span<const double> values, report::Result& result);

}  // namespace mesofit::workflows
