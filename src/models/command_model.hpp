#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace mesofit::models {

struct CommandSetup {
  /// For /bin/sh. It and the templates may name parameters, constants, `study_dir`, `seed` and `ranks`.
  std::string line;
  /// The content of each file to be written, by its name.
  std::map<std::string, std::string> templates;
  /// Those among them that may be run.
  std::set<std::string> executables;
  /// The stable_hash of each file of the study that the command reads. No result counts while one of them differs.
  std::map<std::filesystem::path, std::uint64_t> scripts;
  /// The table that the command leaves, relative to its folder.
  std::filesystem::path result;
  /// The columns that it must have.
  std::vector<std::string> channels;
  std::vector<std::string> parameter_names;
  std::map<std::string, double> constants;
  /// Absolute.
  std::filesystem::path study_folder;
  /// Whether `seed` is used.
  bool is_random = false;
};

/// An outside program as the model. The team's first rank runs it in the context's folder, which is made afresh, and
/// is removed afterwards unless the run failed or fields were asked for. It is kept too, and the response has a log, if
/// the first channel falls short of the context's abscissae.
class CommandModel final : public Model {
 public:
  static constexpr const char* parameters_file = "parameters.json";
  static constexpr const char* log_file = "mesofit.log";

  explicit CommandModel(CommandSetup setup) : setup_(std::move(setup)) {}

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override { return setup_.channels; }
  [[nodiscard]] bool is_random() const override { return setup_.is_random; }

 private:
  CommandSetup setup_;
};

}  // namespace mesofit::models
