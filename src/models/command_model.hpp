#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "models/named_files.hpp"
#include "models/text_template.hpp"

namespace mesofit::models {

/// Many programs take no seed beyond 31 bits, nor zero.
inline constexpr Seed largest_program_seed = 2'147'483'646;

struct CommandSetup {
  struct Template {
    std::filesystem::path source;
    TextTemplate content;
    bool is_executable = false;
    /// Whether a shell reads it, so that the study's folder must be quoted.
    bool is_for_shell = false;
  };

  /// For /bin/sh.
  TextTemplate line;
  /// The files to be written, by their names.
  std::map<std::string, Template> templates;
  std::vector<NamedFile> named_files;
  /// The table that the command leaves, relative to its folder.
  std::filesystem::path result;
  /// The columns that it must have.
  std::vector<std::string> channels;
  std::vector<std::string> parameter_names;
  std::vector<std::string> constant_names;
  std::vector<double> constants;
  /// Absolute.
  std::filesystem::path study_folder;
  /// Whether `seed` is used.
  bool is_random = false;

  /// What a placeholder may name: the parameters, the constants, and `seed` and `ranks` unless those are among them.
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<double> values_at(std::span<const double> parameters, Seed seed, int ranks) const;

  /// Of the line and of all templates.
  [[nodiscard]] std::vector<const Placeholder*> placeholders() const;
};

/// An outside program as the model. The team's first rank runs it in the context's folder, which is made afresh, and
/// is removed afterwards unless the run failed or fields were asked for. It is kept too, and the response has a log, if
/// the first channel falls short of the context's abscissae.
class CommandModel final : public Model {
 public:
  static constexpr const char* parameters_file = "parameters.json";
  static constexpr const char* log_file = "mesofit.log";
  /// The facts whose names begin so tell how a response came about, for `why_outdated`. They are no results.
  static constexpr const char* provenance = "provenance";

  explicit CommandModel(CommandSetup setup) : setup_(std::move(setup)) {}

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override { return setup_.channels; }
  [[nodiscard]] bool is_random() const override { return setup_.is_random; }

  [[nodiscard]] const std::vector<NamedFile>& named_files() const { return setup_.named_files; }

  /// Why a stored response does not stand for these parameters, though the definition is the same: a clause such as
  /// `/data/mesh has changed`. Empty if it does.
  [[nodiscard]] std::string why_outdated(std::span<const double> parameters, const Response& stored) const;

 private:
  CommandSetup setup_;
};

/// Null unless the model is an outside program.
[[nodiscard]] inline const CommandModel* as_command(const Model& model) {
  return dynamic_cast<const CommandModel*>(&model);
}

}  // namespace mesofit::models
