#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/file_digest.hpp"
#include "models/text_template.hpp"

/// The files outside a sample's folder that the command or a template names. They are as much the model as those texts
/// are, so a stored sample counts only while they stay the same.
namespace mesofit::models {

struct NamedFile {
  enum class Watch {
    /// Plainly read. Its content is part of the experiment's definition, and no result counts while it differs.
    as_input,
    /// It may be read, or written as a counter is. Each sample notes its content, unless it changed meanwhile.
    by_sample,
    none,
    /// It should be an input, and is not there.
    missing
  };

  /// `/solve.sh` for one in the study's folder, wherever that is moved; else the whole path.
  std::string name;
  std::filesystem::path path;
  /// Of the text that names it.
  Location where;
  Watch watch = Watch::none;
  /// If it is not watched: `the command writes it`.
  std::string why_not;
  /// Whether the command spells it out as `{{study_dir}}/name.ext`, which the first release watched too.
  bool was_always_watched = false;
  /// Of a watched one, when the study was read.
  std::uint64_t digest = 0;
  std::optional<FileStamp> stamp;
};

struct NamingText {
  enum class Kind { command, shell_script, other };

  const TextTemplate* text = nullptr;
  Kind kind = Kind::other;
  Location where;
};

/// Each file once, in the order of their names. `study_folder` is absolute.
[[nodiscard]] std::vector<NamedFile> find_named_files(const std::vector<NamingText>& texts,
                                                      const std::filesystem::path& study_folder);

/// The digest of a watched file as it is now; nothing if it has gone.
[[nodiscard]] std::optional<std::uint64_t> present_digest(const NamedFile& file);

}  // namespace mesofit::models
