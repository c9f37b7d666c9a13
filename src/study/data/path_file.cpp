#include "study/data/path_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/random.hpp"
#include "materials/tensor.hpp"
#include "study/data/tables.hpp"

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

/// By their channels, in the order of `channels`, without the rows that lack a value.
std::vector<std::pair<std::string, std::vector<double>>> prescribed_values(const Entry& path,
                                                                           const std::vector<std::string>& channels,
                                                                           labdata::Table& table) {
  const auto columns = path.find("columns");
  std::vector<std::pair<std::string, std::vector<double>>> prescribed;
  for (const std::string& channel : channels) {
    std::optional<labdata::ColumnSum> choice;
    if (columns) {
      choice = read_column(*columns, channel);
    } else if (table.has(channel)) {
      choice = channel;
    }
    if (!choice) {
      continue;
    }
    const bool is_stress = channel.find("stress") != std::string::npos;
    std::vector<double> values = table.values(*choice, channel, is_stress ? "MPa" : "1", read_scale(path, channel),
                                              labdata::Tolerating::nothing);
    const auto large = std::ranges::find_if(values, [](double value) { return std::abs(value) > 1; });
    if (!is_stress && large != values.end()) {
      throw InputError({table.file, table.lines[large - values.begin()],
                        table.columns[table.number_of(choice->members[0]) - 1].heading},
                       fmt::format("{:.6g} is no small strain", *large),
                       "name its unit in the header, or give a factor with the key scale");
    }
    prescribed.emplace_back(channel, std::move(values));
  }
  std::vector<std::vector<double>*> lists(prescribed.size());
  std::ranges::transform(prescribed, lists.begin(), [](auto& named) { return &named.second; });
  table.drop_rows_with_gaps(lists);
  return prescribed;
}

void confine_first(const Entry& path, Scope& scope, models::PointPath& rows) {
  if (!path.find("strains_from") && !path.find("confinement")) {
    return;
  }
  const double pressure = path.at("confinement").positive_number();
  const models::PointPath first = models::path_of_test({models::PointTest::Kind::triaxial, pressure}, {});
  rows.legs.insert(rows.legs.begin(), {static_cast<int>(rows.conditions.size()), first.legs[0].targets});
  rows.conditions.push_back(first.conditions[0]);
  rows.starts_after_first_leg = path.chooses("strains_from", "start", "confinement");
  scope.settings()["path.confinement"] = fmt::format("{} {}", pressure, rows.starts_after_first_leg);
}

}  // namespace

models::PointPath read_path_file(const Entry& path, Scope& scope, std::vector<std::string>& notices) {
  const Entry file = file_of(path, {"columns", "scale", "confinement", "strains_from"});
  const std::vector<std::string> channels = prescribable_channels();
  for (const auto& table : {path.find("columns"), path.find("scale")}) {
    if (table) {
      table->allow(channels);
    }
  }
  labdata::Table table = read_rows(path, scope.files());
  if (table.lines.size() > most_path_rows) {
    file.refuse(fmt::format("the path has {} rows", table.lines.size()),
                fmt::format("keep {} at most", most_path_rows));
  }

  const auto prescribed = prescribed_values(path, channels, table);
  constexpr int components = materials::axes::count;
  models::PointPath result{.conditions = {models::PointConditions::Zero()}};
  result.conditions[0].rightCols<components>().setIdentity();
  result.legs.assign(table.lines.size(), {.targets = Eigen::Matrix<double, components, 1>::Zero()});
  std::array<std::string, components> sources;
  std::vector<std::string> used;
  for (const auto& [channel, values] : prescribed) {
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
  confine_first(path, scope, result);
  notices.insert(notices.end(), table.notices.begin(), table.notices.end());
  notices.push_back(
      fmt::format("{} prescribes {}; other components are free of stress.", table.file, fmt::join(used, ", ")));
  return result;
}

}  // namespace mesofit::study
