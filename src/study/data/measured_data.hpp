#pragma once

#include <span>
#include <string>
#include <vector>

#include "study/models/model_reader.hpp"

namespace mesofit::study {

/// The keys of a curve that say how its files are read and corrected.
[[nodiscard]] std::vector<std::string> keys_of_files();

/// The files of one of an experiment's `curves`, by those keys.
[[nodiscard]] std::vector<labdata::MeasuredCurve> read_files(const Entry& curve, const ModelReading& model);

/// Any file by those keys. `named_at` is for the error if it cannot be opened.
[[nodiscard]] labdata::MeasuredCurve read_file_of(const Entry& curve, const ModelReading& model,
                                                  const std::filesystem::path& file, const Location& named_at);

/// Of keys that were probably left over from a study of another channel.
[[nodiscard]] std::vector<Warning> mismatches_in(const Entry& curve, const ModelReading& model);

/// The x values that all files pass.
[[nodiscard]] Interval common_range(const std::vector<labdata::MeasuredCurve>& files);

/// The files' mean at `at`, which lies in their common range.
[[nodiscard]] std::vector<double> mean_at(const std::vector<labdata::MeasuredCurve>& files, std::span<const double> at);

/// The files at the comparison points, with the curve's `noise`. Adds to `notices`.
[[nodiscard]] Data data_at(const Entry& curve, std::vector<labdata::MeasuredCurve> files, const Comparison& comparison,
                           std::vector<std::string>& notices);

/// The share that a text such as `"2%"` gives, if it is one up to 100 %.
[[nodiscard]] std::optional<double> read_percentage(const Entry& entry);

/// From above 0 to 1, written as `"10%"` or 0.1. `of_what` is for the error.
[[nodiscard]] double read_share(const Entry& entry, std::string_view of_what);

[[nodiscard]] Noise read_noise(const Entry& table, const std::string& key = "noise");

/// The curve's key `specimens`, or else the number of its files that differ. Adds to `notices`.
[[nodiscard]] int count_specimens(const Entry& curve, const std::vector<labdata::MeasuredCurve>& files,
                                  std::vector<std::string>& notices);

}  // namespace mesofit::study
