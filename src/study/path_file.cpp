#include "study/path_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/random.hpp"
#include "labdata/table.hpp"
#include "materials/tensor.hpp"
#include "study/measured_data.hpp"

namespace mesofit::study {
namespace {

constexpr std::size_t most_path_rows = 100'000;

/// The channels that prescribe whole components. A lateral one prescribes two.
std::vector<std::string> prescribable_channels() {
  std::vector<std::string> names = models::point_channel_names();
  std::erase_if(names, [](const std::string& name) {
    return name == "volumetric_strain" || name == "pressure" || name == "stress_difference";
  });
  return names;
}

std::vector<double> prescribed_values(const std::string& channel, const labdata::ColumnChoice& choice, double scale,
                                      bool skips, labdata::Table& table) {
  const bool is_stress = channel.find("stress") != std::string::npos;
  const labdata::Column& column =
      table.column(choice, skips ? labdata::Tolerating::missing_values : labdata::Tolerating::nothing);
  const double factor = scale * table.conversion_of(column, channel, is_stress ? "MPa" : "1", scale != 1);
  std::vector<double> values = column.values;
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] *= factor;
    if (!is_stress && std::abs(values[row]) > 1) {
      throw InputError({table.file, table.lines[row], column.heading},
                       fmt::format("{:.6g} is no small strain", values[row]),
                       "name its unit in the header, or give a factor with the key scale");
    }
  }
  return values;
}

void confine_first(const Entry& path, Scope& scope, models::PointPath& rows) {
  const auto origin = path.find("strains_from");
  if (!origin && !path.find("confinement")) {
    return;
  }
  const double pressure = path.at("confinement").positive_number();
  const models::PointPath first = models::path_of_test({models::PointTest::Kind::triaxial, pressure}, {});
  rows.legs.insert(rows.legs.begin(), {static_cast<int>(rows.conditions.size()), first.legs[0].targets});
  rows.conditions.push_back(first.conditions[0]);
  rows.starts_after_first_leg = origin && origin->one_of({"start", "confinement"}) == "confinement";
  scope.settings()["path.confinement"] = fmt::format("{} {}", pressure, rows.starts_after_first_leg);
}

}  // namespace

models::PointPath read_path_file(const Entry& path, Scope& scope, std::vector<std::string>& notices) {
  std::vector<std::string> keys{"file", "columns", "scale", "confinement", "strains_from"};
  std::ranges::transform(labdata::dialect_keys(), std::back_inserter(keys), &labdata::DialectKey::name);
  path.allow(keys);
  const std::vector<std::string> channels = prescribable_channels();
  const auto columns = path.find("columns");
  const auto scale = path.find("scale");
  for (const auto& table : {columns, scale}) {
    if (table) {
      table->allow(channels);
    }
  }
  const Entry file = path.at("file");
  const labdata::Dialect dialect = read_dialect(path);
  labdata::Table table = labdata::read_table(file.path(), file.where(), dialect);
  scope.files().push_back(file.path());
  if (table.lines.size() > most_path_rows) {
    file.refuse(fmt::format("the path has {} rows", table.lines.size()),
                fmt::format("keep {} at most", most_path_rows));
  }

  constexpr int components = materials::axes::count;
  models::PointPath result{.conditions = {models::PointConditions::Zero()}};
  result.conditions[0].rightCols<components>().setIdentity();
  result.legs.assign(table.lines.size(), {.targets = Eigen::Matrix<double, components, 1>::Zero()});
  std::array<std::string, components> sources;
  std::vector<std::string> used;
  for (const std::string& channel : channels) {
    const auto choice = columns              ? read_column(*columns, channel.c_str())
                        : table.has(channel) ? std::optional<labdata::ColumnChoice>(channel)
                                             : std::nullopt;
    if (!choice) {
      continue;
    }
    const std::vector<double> values = prescribed_values(
        channel, *choice, scale ? read_scale(*scale, channel.c_str()) : 1, dialect.skips_missing, table);
    scope.settings()["path." + channel] = fmt::format("{}", stable_hash(fmt::format("{}", fmt::join(values, " "))));
    used.push_back(channel);
    for (int place = 0; place < 2 * components; ++place) {
      const int component = place % components;
      if (models::point_channel(channel)[place] == 0) {
        continue;
      }
      if (!sources[component].empty()) {
        path.nearest("columns").refuse(
            fmt::format("{} and {} prescribe the same component", sources[component], channel),
            "choose the columns, such as columns = { strain_zz = 1, lateral_stress = 2 }");
      }
      sources[component] = channel;
      result.conditions[0].row(component) = models::PointState::Unit(place);
      for (std::size_t row = 0; row < values.size(); ++row) {
        result.legs[row].targets[component] = values[row];
      }
    }
  }
  if (used.empty()) {
    throw InputError(table.top(), "no column is named after a strain or a stress",
                     "head them with names such as strain_zz and stress_xx, or give the key columns");
  }
  if (const auto gaps = std::erase_if(result.legs, [](const auto& leg) { return leg.targets.hasNaN(); }); gaps > 0) {
    if (result.legs.empty()) {
      throw InputError(table.top(), "every row lacks a value", "check the columns");
    }
    notices.push_back(fmt::format("Rows of {} that lack a value are left out: {}.", table.file, gaps));
  }
  confine_first(path, scope, result);
  notices.insert(notices.end(), table.notices.begin(), table.notices.end());
  notices.push_back(
      fmt::format("{} prescribes {}; other components are free of stress.", table.file, fmt::join(used, ", ")));
  return result;
}

}  // namespace mesofit::study
