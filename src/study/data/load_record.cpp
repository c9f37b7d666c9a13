#include "study/data/load_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/channels.hpp"
#include "study/data/measured_data.hpp"
#include "study/data/tables.hpp"

namespace mesofit::study {
namespace {

double furthest_from_zero(const std::vector<double>& values) {
  return std::ranges::max(values, {}, [](double value) { return std::abs(value); });
}

}  // namespace

LoadRecord::LoadRecord(const Entry& field, const FieldSeries& series, const std::vector<std::string>& channels,
                       Scope& scope, std::vector<std::string>& notices)
    : field_(field), frames_(series.size()), has_reference_(series.has_reference()), notices_(notices) {
  const auto record = field.find("record");
  if (record && record->find("file")) {
    read_file(*record, channels, scope);
  } else if (record) {
    std::vector<std::string> keys = channels;
    keys.insert(keys.end(), {"time", "file"});
    record->allow(keys);
    for (const Entry& list : record->members()) {
      std::ranges::transform(list.items(), std::back_inserter(columns_[list.name()]), &Entry::number);
      if (columns_[list.name()].size() != record->members()[0].items().size()) {
        list.refuse("the lists of the record differ in length", "give each a value for every frame");
      }
    }
  }
  if (record && columns_.size() == columns_.count("time")) {
    record->refuse(fmt::format("the record has none of the channels {}", fmt::join(channels, ", ")),
                   R"(name their columns, as in columns = { force = "Load" })");
  }
  if (const auto times = field.find("times")) {
    read_times(*times, series);
  }
}

void LoadRecord::read_file(const Entry& record, std::vector<std::string> channels, Scope& scope) {
  record.allow(with_dialect({"file", "columns", "scale"}));
  const auto columns = record.find("columns");
  const auto scale = record.find("scale");
  channels.emplace_back("time");
  std::map<std::string, labdata::ColumnSum> choices;
  std::vector<std::string> names;
  for (const auto& table : {columns, scale}) {
    if (table) {
      table->allow(channels);
    }
  }
  for (const std::string& channel : columns ? columns->keys() : std::vector<std::string>()) {
    choices.emplace(channel, *read_column(*columns, channel)).first->second.add_names_to(names);
  }

  labdata::Table table = read_rows(record, scope.files(), names);
  std::vector<std::vector<double>*> lists;
  for (const std::string& channel : channels) {
    const bool is_load = channel == "force" && !table.has(channel) && table.has("load");
    if (!choices.contains(channel) && !is_load && !table.has(channel)) {
      continue;
    }
    columns_[channel] = table.values(choices.try_emplace(channel, is_load ? "load" : channel).first->second, channel,
                                     channel == "time" ? "s" : required_unit(channel), read_scale(record, channel),
                                     labdata::Tolerating::empty_cells);
    lists.push_back(&columns_[channel]);
  }
  table.drop_rows_with_gaps(lists);
  notices_.insert(notices_.end(), table.notices.begin(), table.notices.end());
}

void LoadRecord::read_times(const Entry& times, const FieldSeries& series) {
  const int skipped = series.has_reference() ? 1 : 0;
  if (!columns_.contains("time")) {
    times.refuse("there is no record with a column of time",
                 R"(add record = { file = "...", columns = { time = ..., force = ... } })");
  }
  if (times.is_table()) {
    times.allow({"first", "interval"});
    if (has_reference_) {
      time_of_reference_ = times.find("first") ? times.at("first").number() : 0;
    }
    for (int frame = 0; frame < frames_; ++frame) {
      times_.push_back((times.find("first") ? times.at("first").number() : 0) +
                       (frame + skipped) * times.at("interval").positive_number());
    }
    return;
  }
  const std::vector<Entry> items = times.items();
  if (std::ssize(items) != frames_ + skipped) {
    times.refuse(
        fmt::format("these are {} times for {} {}", items.size(), frames_ + skipped, skipped > 0 ? "images" : "frames"),
        "give one for each, or { first = ..., interval = ... }");
  }
  if (has_reference_) {
    time_of_reference_ = items[0].number();
  }
  std::ranges::transform(std::span(items).subspan(skipped), std::back_inserter(times_), &Entry::number);
}

double LoadRecord::row_of(int frame, const std::map<std::string, double>& own) const {
  if (columns_.contains("time") && (!times_.empty() || own.contains("time"))) {
    const std::vector<double>& clock = columns_.at("time");
    const double time = times_.empty() ? own.at("time") : times_[frame];
    if (clock.size() < 2 || (added_ == 0 && !std::ranges::is_sorted(clock))) {
      field_.at("record").refuse("the record's time does not rise", "check its columns");
    }
    const double rounding = 1e-9 * (clock.back() - clock.front());
    if (time < clock.front() - rounding || time > clock.back() + rounding) {
      field_.nearest("times").refuse(
          fmt::format("frame {} is taken at {:g} s, but the record goes from {:g} to {:g} s", frame + 1, time,
                      clock.front(), clock.back()),
          "correct the times, or leave such frames out with frames = { from = ..., to = ... }");
    }
    const auto after = std::ranges::lower_bound(clock.begin() + 1, clock.end() - 1, time);
    const double share = *after > after[-1] ? std::clamp((time - after[-1]) / (*after - after[-1]), 0.0, 1.0) : 0;
    return static_cast<double>(after - clock.begin() - 1) + share;
  }
  // One more row is that of the reference.
  const std::vector<double>& column =
      (columns_.begin()->first == "time" ? std::prev(columns_.end()) : columns_.begin())->second;
  const auto surplus = std::ssize(column) - frames_;
  if (surplus != 0 &&
      (surplus != 1 || !(has_reference_ || std::abs(column[0]) < 0.05 * std::abs(furthest_from_zero(column))))) {
    field_.at("record").refuse(
        fmt::format("there are too {} frames for the loads: {} frame{}, and {} rows in the record",
                    surplus > 0 ? "few" : "many", frames_, frames_ == 1 ? "" : "s", column.size()),
        "give a row for each frame, or a column of time and times = { first = ..., interval = ... }");
  }
  return static_cast<double>(frame + surplus);
}

void LoadRecord::add(int frame, const std::map<std::string, double>& own) {
  std::map<std::string, double> found = own;
  const double place = columns_.empty() ? 0 : row_of(frame, own);
  const auto row = static_cast<std::size_t>(place);
  for (const auto& [channel, column] : columns_) {
    found[channel] =
        std::lerp(column[row], column[std::min(row + 1, column.size() - 1)], place - static_cast<double>(row));
  }
  for (const auto& [channel, value] : found) {
    values_[channel].push_back(value);
  }
  ++added_;
}

bool LoadRecord::has(const std::string& channel) const {
  return values_.contains(channel) && values_.at(channel).size() == added_;
}

std::vector<double> LoadRecord::values(const std::string& channel) const {
  if (!has(channel)) {
    field_.nearest("record").refuse(
        fmt::format("nothing gives the {} at each frame", channel),
        fmt::format(R"(add record = {{ file = "...", columns = {{ {0} = ... }} }} or record = {{ {0} = [...] }})",
                    channel));
  }
  std::vector<double> values = values_.at(channel);
  const auto record = field_.find("record");
  const bool has_scale = record && record->find("scale") && record->at("scale").find(channel);
  const double peak = furthest_from_zero(values);
  if (peak == 0) {
    field_.nearest("record").refuse(fmt::format("the {} is zero in all frames", channel),
                                    "check the record's columns and the times");
  }
  if (channel == "force") {
    check_load_on_reference(std::abs(peak));
  }
  if (peak < 0 && !has_scale &&
      (channel == "force" || channel == "displacement" || channel == "strain" || channel == "cmod")) {
    std::ranges::transform(values, values.begin(), std::negate{});
    notices_.push_back(
        fmt::format("{}: the {} of the frames is negative, and was mirrored.", field_.where().text(), channel));
  }
  return values;
}

void LoadRecord::check_load_on_reference(double peak) const {
  constexpr double tolerated_share = 0.03;
  if (!columns_.contains("force") || !(time_of_reference_ || std::ssize(columns_.at("force")) == frames_ + 1)) {
    return;
  }
  const std::vector<double>& forces = columns_.at("force");
  const std::vector<double>& clock = time_of_reference_ ? columns_.at("time") : forces;
  const auto row = time_of_reference_
                       ? std::ranges::lower_bound(clock.begin(), clock.end() - 1, *time_of_reference_) - clock.begin()
                       : 0;
  if (const double share = std::abs(forces[row]) / peak; share > tolerated_share) {
    field_.at("record").refuse(
        fmt::format("the reference was taken under {:.0f} % of the peak load, so the frames lack that deformation",
                    100 * share),
        "begin with an image of the unloaded specimen, or correct the times; if all is elastic until then, take that "
        "load off the record");
  }
}

double LoadRecord::force_noise() const {
  const Noise noise = read_noise(field_, "force_noise");
  if (!noise.is_given) {
    notices_.push_back(fmt::format("{}: no force_noise is given, so {:g} % of the peak is assumed.",
                                   field_.where().text(), 100 * noise.amount));
  }
  return noise.for_peak(std::abs(furthest_from_zero(values_.at("force"))));
}

}  // namespace mesofit::study
