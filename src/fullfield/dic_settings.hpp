#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "core/error.hpp"
#include "fullfield/correlator.hpp"
#include "fullfield/kinematics.hpp"

namespace mesofit::fullfield {

inline constexpr int most_grid_points = 5'000'000;

/// What the user says of a correlation.
struct DicSettings {
  CorrelatorOptions correlator;
  std::filesystem::path mask;
  /// The size of a pixel in mm.
  std::optional<double> scale;
  StrainMeasure strain = StrainMeasure::green;
  /// Windows, as in smoothing.hpp.
  int strain_window = 5;
  int smooth = 1;
  int smooth_time = 1;

  /// `key` is one of `dic_keys`. Throws InputError for a value that it cannot have.
  void set(const std::string& key, const std::string& value, const Location& where);
};

/// A flag of `mesofit dic`, and perhaps a key of a study's table `dic`.
struct DicKey {
  const char* name;
  const char* kind;
  const char* meaning;
  bool is_for_studies;
};

[[nodiscard]] std::span<const DicKey> dic_keys();

/// As the user spells them, in the order of StrainMeasure.
[[nodiscard]] std::vector<std::string> strain_names();

/// Looks at the headers of all images, and reads the first, which is the reference. Throws InputError.
[[nodiscard]] Correlator open_series(std::span<const std::filesystem::path> images, const DicSettings& settings,
                                     const Location& named_at = {});

}  // namespace mesofit::fullfield
