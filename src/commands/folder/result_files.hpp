#pragma once

#include <filesystem>

#include "analysis/summary/summary.hpp"

/// The tables that several commands write from their summaries. All throw RunError.
namespace mesofit::commands {

/// `<experiment>.csv` with the run that is shown, and the measured fields beside the simulated ones.
void write_shown_runs(const std::filesystem::path& out, const analysis::Summary& summary);

/// `<experiment>.prediction.csv` with the bands of its curves.
void write_predictions(const std::filesystem::path& out, const analysis::Summary& summary);

/// The draws of the posterior.
void write_draws(const std::filesystem::path& file, const analysis::Summary& summary);

/// The materials at the best fit, if the study has any.
void write_materials(const std::filesystem::path& out, const analysis::Summary& summary);

}  // namespace mesofit::commands
