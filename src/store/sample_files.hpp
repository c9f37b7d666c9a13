#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/model.hpp"

/// The files in which users read a design. They are written whole from the store, and never read back.
namespace mesofit::store {

inline constexpr int sample_file_format = 1;

struct ExperimentColumns {
  std::string name;
  std::string definition;
  std::vector<std::string> channels;
  /// The curve that `peak` and `work` are of.
  std::string x;
  std::string y;
};

struct SampleRow {
  int id = 0;
  std::vector<double> parameters;
  /// One for each experiment.
  std::vector<Response> responses;
  /// Empty for a sample that can be used.
  std::string failure;

  /// Whether it is a sample of the design, and not a step of a search.
  bool is_of_design = true;

  [[nodiscard]] double seconds() const;
};

struct SampleTable {
  std::vector<std::string> parameters;
  std::vector<ExperimentColumns> experiments;
  std::vector<SampleRow> rows;
};

/// Writes `samples.csv` and `samples.h5`. Throws RunError.
void write_sample_files(const std::filesystem::path& folder, const SampleTable& table);

/// The channels as CSV, headed by their names, with numbers that read back exactly.
[[nodiscard]] std::string channels_as_csv(const Channels& channels);

}  // namespace mesofit::store
