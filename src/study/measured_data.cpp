#include "study/measured_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/text.hpp"

namespace mesofit::study {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::optional<labdata::ColumnChoice> read_column(const Entry& columns, const char* key) {
  const auto entry = columns.find(key);
  if (!entry) {
    return std::nullopt;
  }
  if (entry->is_text()) {
    return entry->text();
  }
  return static_cast<int>(entry->integer(1, 100'000));
}

double read_scale(const Entry& scale, const char* key) {
  const auto entry = scale.find(key);
  if (entry && entry->number() == 0) {
    entry->refuse("a factor of 0 leaves nothing of the data", "give another");
  }
  return entry ? entry->number() : 1;
}

labdata::MeasurementOptions read_options(const Entry& curve) {
  labdata::MeasurementOptions options{.x_channel = curve.at("x").text(), .y_channel = curve.at("y").text()};
  if (const auto columns = curve.find("columns")) {
    columns->allow({"x", "y", "low", "high"});
    options.x = read_column(*columns, "x");
    options.y = read_column(*columns, "y");
    options.low = read_column(*columns, "low");
    options.high = read_column(*columns, "high");
    if (options.low.has_value() != options.high.has_value() || (options.low && options.y)) {
      columns->refuse("these columns make neither a curve nor a band", "give { x, y } or { x, low, high }");
    }
  }
  if (const auto scale = curve.find("scale")) {
    scale->allow({"x", "y"});
    options.x_scale = read_scale(*scale, "x");
    options.y_scale = read_scale(*scale, "y");
  }
  return options;
}

void add_band(Data& data, std::span<const double> at) {
  data.low.assign(at.size(), infinity);
  data.high.assign(at.size(), -infinity);
  for (const labdata::MeasuredCurve& file : data.files) {
    const std::vector<double> low = values_at({file.centre.x, file.low.value_or(file.centre.y)}, at).value();
    const std::vector<double> high = values_at({file.centre.x, file.high.value_or(file.centre.y)}, at).value();
    for (std::size_t i = 0; i < at.size(); ++i) {
      data.low[i] = std::min(data.low[i], low[i]);
      data.high[i] = std::max(data.high[i], high[i]);
    }
  }
}

}  // namespace

std::vector<labdata::MeasuredCurve> read_files(const Entry& curve) {
  const labdata::MeasurementOptions options = read_options(curve);
  std::vector<labdata::MeasuredCurve> files;
  if (const auto names = curve.find("file")) {
    for (const Entry& name : names->items()) {
      files.push_back(labdata::read_measurement(name.path(), options, name.where()));
    }
  }
  return files;
}

Interval common_range(const std::vector<labdata::MeasuredCurve>& files) {
  Interval range{-infinity, infinity};
  for (const labdata::MeasuredCurve& file : files) {
    const auto [low, high] = std::ranges::minmax(file.centre.x);
    range = {std::max(range.low, low), std::min(range.high, high)};
  }
  return range;
}

std::vector<double> mean_at(const std::vector<labdata::MeasuredCurve>& files, std::span<const double> at) {
  std::vector<double> mean(at.size());
  for (const labdata::MeasuredCurve& file : files) {
    const std::vector<double> values = values_at(file.centre, at).value();
    for (std::size_t i = 0; i < at.size(); ++i) {
      mean[i] += values[i] / static_cast<double>(files.size());
    }
  }
  return mean;
}

Data data_at(const Entry& curve, std::vector<labdata::MeasuredCurve> files, std::span<const double> at,
             std::vector<std::string>& notices) {
  Data data{.values = mean_at(files, at)};
  data.files = std::move(files);
  for (const labdata::MeasuredCurve& file : data.files) {
    data.peak += peak(file.centre) / static_cast<double>(data.files.size());
    notices.insert(notices.end(), file.notices.begin(), file.notices.end());
  }
  if (data.peak == 0) {
    curve.at("file").refuse("the measured values are all zero", "check the key columns");
  }
  if (data.files.size() > 1 || data.files[0].low) {
    add_band(data, at);
  }

  const Noise noise = read_noise(curve);
  data.noise = noise.for_peak(data.peak);
  if (!noise.is_given) {
    notices.push_back(assumed_noise_notice(curve.where()));
  }
  return data;
}

std::optional<double> read_percentage(const Entry& entry) {
  const std::string text = entry.text();
  const std::string_view written = trimmed(text);
  double percent = 0;
  const char* end = std::from_chars(written.begin(), written.end(), percent).ptr;
  const bool is_valid = trimmed({end, written.end()}) == "%" && percent > 0 && percent <= 100;
  return is_valid ? std::optional(percent / 100) : std::nullopt;
}

Noise read_noise(const Entry& curve) {
  const auto entry = curve.find("noise");
  if (!entry) {
    return {};
  }
  if (!entry->is_text()) {
    return {.amount = entry->positive_number(), .is_share_of_peak = false, .is_given = true};
  }
  const auto share = read_percentage(*entry);
  if (!share) {
    entry->refuse(fmt::format("\"{}\" is not a share of the peak", entry->text()),
                  R"(write one such as "2%", or a standard deviation without quotes)");
  }
  return {.amount = *share, .is_given = true};
}

std::string assumed_noise_notice(const Location& curve) {
  return fmt::format("{}: no noise is given, so {:g} % of the peak is assumed.", curve.text(), 100 * Noise{}.amount);
}

int count_specimens(const Entry& curve, const std::vector<labdata::MeasuredCurve>& files,
                    std::vector<std::string>& notices) {
  constexpr int most_specimens = 1000;
  if (const auto entry = curve.find("specimens")) {
    return static_cast<int>(entry->integer(1, most_specimens));
  }
  int count = 0;
  for (auto file = files.begin(); file != files.end(); ++file) {
    const auto first = std::ranges::find(files, file->centre, &labdata::MeasuredCurve::centre);
    if (first == file) {
      ++count;
    } else {
      notices.push_back(fmt::format("{}: {} has the same values as {}, so it does not count as another specimen.",
                                    curve.where().text(), file->file, first->file));
    }
  }
  return std::max(count, 1);
}

}  // namespace mesofit::study
