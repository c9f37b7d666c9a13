#include "study/data/measured_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/text.hpp"
#include "labdata/corrections.hpp"
#include "study/data/tables.hpp"

namespace mesofit::study {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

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
    options.x_scale = read_scale(curve, "x");
    options.y_scale = read_scale(curve, "y");
  }
  options.dialect = read_dialect(curve);
  return options;
}

/// A `scale` is the user's own word on the sign.
labdata::Corrections::Axis read_axis(const Entry& curve, const char* axis, const ModelReading& model) {
  const std::string channel = curve.at(axis).text();
  const auto scale = curve.find("scale");
  const std::vector<std::string> positive{
      "force", "stress", "displacement", "strain", "cmod", "midspan_displacement", "vertical_force", model.default_x};
  labdata::Corrections::Axis result{.is_positive = model.loads_upwards && std::ranges::count(positive, channel) > 0 &&
                                                   !(scale && scale->find(axis))};
  if (const auto offsets = curve.find("offset")) {
    offsets->allow({"x", "y"});
    if (const auto offset = offsets->find(axis)) {
      result.starts_at_zero = offset->is_text() && offset->one_of({"first"}) == "first";
      result.offset = result.starts_at_zero ? 0 : offset->number();
    }
  }
  return result;
}

labdata::Corrections read_corrections(const Entry& curve, const ModelReading& model) {
  labdata::Corrections corrections{.x = read_axis(curve, "x", model), .y = read_axis(curve, "y", model)};
  const auto goes_below_zero = [](const auto& reach) { return reach.second.low < 0; };
  corrections.stays_beyond_start =
      model.reach.contains(curve.at("x").text()) && std::ranges::none_of(model.reach, goes_below_zero);
  // The rows of a formula's data need not be a history.
  const auto jitter = curve.find("jitter");
  corrections.smooths_jitter = jitter ? jitter->one_of({"smooth", "keep"}) == "smooth" : model.abscissa.empty();
  if (const auto compliance = curve.find("compliance")) {
    corrections.compliance = compliance->positive_number();
  }
  if (const auto toe = curve.find("toe")) {
    corrections.removes_toe = toe->is_list() || toe->flag();
    if (const std::vector<Entry> ends = toe->items(); toe->is_list()) {
      if (ends.size() != 2 || ends[0].number() <= 0 || ends[0].number() >= ends[1].number() || ends[1].number() > 1) {
        toe->refuse("this is no part of the rise", "write true, or two shares of the peak such as [0.3, 0.6]");
      }
      corrections.straight_part = {ends[0].number(), ends[1].number()};
    }
  }
  return corrections;
}

void add_band(Data& data, std::span<const double> at) {
  data.low.assign(at.size(), infinity);
  data.high.assign(at.size(), -infinity);
  for (std::size_t index = 0; const labdata::MeasuredCurve& file : data.files) {
    const std::vector<double>& centre = data.values_of_files[index++];
    const std::vector<double> low = file.low ? values_at({file.centre.x, *file.low}, at).value() : centre;
    const std::vector<double> high = file.high ? values_at({file.centre.x, *file.high}, at).value() : centre;
    for (std::size_t i = 0; i < at.size(); ++i) {
      data.low[i] = std::min(data.low[i], low[i]);
      data.high[i] = std::max(data.high[i], high[i]);
    }
  }
}

}  // namespace

std::vector<std::string> keys_of_files() {
  return with_dialect({"file", "columns", "scale", "offset", "compliance", "toe", "jitter"});
}

labdata::MeasuredCurve read_file_of(const Entry& curve, const ModelReading& model, const std::filesystem::path& file,
                                    const Location& named_at) {
  labdata::MeasuredCurve measured = labdata::read_measurement(file, read_options(curve), named_at);
  labdata::correct(measured, read_corrections(curve, model), curve.where());
  return measured;
}

std::vector<labdata::MeasuredCurve> read_files(const Entry& curve, const ModelReading& model) {
  // The keys are checked also where there is no file.
  std::ignore = read_options(curve);
  std::ignore = read_corrections(curve, model);
  std::vector<labdata::MeasuredCurve> files;
  if (const auto names = curve.find("file")) {
    for (const Entry& name : names->items()) {
      files.push_back(read_file_of(curve, model, name.path(), name.where()));
    }
  }
  return files;
}

std::vector<Warning> mismatches_in(const Entry& curve, const ModelReading& model) {
  std::vector<Warning> warnings;
  const std::vector<std::string> channels = model.model->channel_names();
  const auto columns = curve.find("columns");
  for (const std::string axis : {"x", "y"}) {
    const auto column = columns ? columns->find(axis) : std::nullopt;
    if (!column || !column->is_text() || read_scale(curve, axis)) {
      continue;
    }
    const std::string name = lower_case(column->text().substr(0, column->text().find_first_of(" [(")));
    if (const std::string channel = curve.at(axis).text();
        name != lower_case(channel) && std::ranges::count(channels, name) > 0) {
      warnings.push_back(
          {"channel-mismatch",
           fmt::format("{0}: the column \"{1}\" is compared with the model's {2}, though the model has a "
                       "channel {3} too. If that was measured, write {4} = \"{3}\".",
                       column->where().text(), column->text(), channel, name, axis)});
    }
  }
  if (const auto compliance = curve.find("compliance"); compliance && curve.at("x").text() == "cmod") {
    warnings.push_back(
        {"channel-mismatch", fmt::format("{}: the frame's compliance is taken out of cmod, but a gauge on the specimen "
                                         "does not feel the frame. Leave it out.",
                                         compliance->where().text())});
  }
  return warnings;
}

Interval common_range(const std::vector<labdata::MeasuredCurve>& files) {
  Interval range{-infinity, infinity};
  for (const labdata::MeasuredCurve& file : files) {
    const auto [low, high] = std::ranges::minmax(file.centre.x);
    range = range.within({low, high});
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

Data data_at(const Entry& curve, std::vector<labdata::MeasuredCurve> files, const Comparison& comparison,
             std::vector<std::string>& notices) {
  const std::optional<Track>& track = comparison.track;
  Data data;
  if (track || comparison.cycles) {
    data.values = track ? track->points().y : comparison.cycles->points().y;
  } else {
    data.values = mean_at(files, comparison.at);
  }
  data.files = std::move(files);
  for (const labdata::MeasuredCurve& file : data.files) {
    if (track) {
      data.values_of_files.push_back(track->values_of(file.centre, true).value_or(data.values));
    } else {
      data.values_of_files.push_back(comparison.cycles ? data.values : values_at(file.centre, comparison.at).value());
    }
    data.peak += peak(file.centre) / static_cast<double>(data.files.size());
    data.smooth_peak += peak_through_noise(file.centre) / static_cast<double>(data.files.size());
    notices.insert(notices.end(), file.notices.begin(), file.notices.end());
  }
  if (data.peak == 0) {
    curve.at("file").refuse("the measured values are all zero", "check the key columns");
  }
  if (data.files.size() > 1 || data.files[0].low) {
    add_band(data, comparison.at);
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

double read_share(const Entry& entry, std::string_view of_what) {
  const double share = entry.is_text() ? read_percentage(entry).value_or(0) : entry.number();
  if (share <= 0 || share > 1) {
    entry.refuse(fmt::format("this is no share of {}", of_what), R"(write one such as "10%" or 0.1)");
  }
  return share;
}

Noise read_noise(const Entry& table, const std::string& key) {
  const auto entry = table.find(key);
  if (!entry) {
    return {};
  }
  if (!entry->is_text()) {
    return {.amount = entry->positive_number(), .is_share_of_peak = false, .is_given = true};
  }
  const auto share = read_percentage(*entry);
  if (!share) {
    entry->refuse(fmt::format("\"{}\" is no percentage", entry->text()),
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
  if (const auto given = curve.find_integer("specimens", 1, most_specimens)) {
    return *given;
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
