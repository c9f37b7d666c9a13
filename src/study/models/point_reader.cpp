#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "models/point_model.hpp"
#include "study/data/path_file.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/materials.hpp"
#include "study/models/model_reader.hpp"
#include "study/models/softening.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

using PathPointer = std::shared_ptr<const models::PointPath>;

struct PathReading {
  Recipe<PathPointer> path;
  std::string description;
  std::string x = "axial_strain";
  std::string y = "axial_stress";
};

Recipe<models::PointTest> read_point_test(const Entry& path, Scope& scope) {
  using enum models::PointTest::Kind;
  const auto kind = path.at("test").choice<models::PointTest::Kind>(
      {"uniaxial", "triaxial", "biaxial", "uniaxial-strain", "hydrostatic", "shear"});
  std::vector<std::string> keys{"test"};
  if (kind == triaxial || kind == shear) {
    keys.insert(keys.end(), {"confinement", "strains_from"});
  } else if (kind == biaxial) {
    keys.emplace_back("ratio");
  }
  path.allow(keys);
  return [kind, where = path.nearest("confinement").where(),
          confinement = scope.number_or(kind == triaxial ? path.at("confinement") : path.find("confinement"), 0),
          ratio = kind == biaxial ? scope.number(path.at("ratio")) : scope.number_or(std::nullopt, 0),
          from_confinement = path.chooses("strains_from", "start", "confinement")](std::span<const double> parameters) {
    const models::PointTest test{kind, confinement(parameters), ratio(parameters), from_confinement};
    if (test.confinement < 0) {
      throw InputError(where, fmt::format("the confinement is {:.6g}", test.confinement),
                       "give it as a pressure, which is positive");
    }
    return test;
  };
}

Recipe<std::vector<models::PointLoad>> read_point_loads(const Entry& loading, const models::PointTest& test,
                                                        Scope& scope) {
  struct Load {
    std::string channel;
    Recipe<double> target;
    Location where;
  };
  std::vector<Load> loads;
  for (const Entry& stage : loading.items()) {
    stage.allow({"channel", "to"});
    const std::string channel = stage.at("channel").one_of(models::point_channel_names());
    if (!models::settle_state(models::path_of_test(test, {{channel}}).conditions.back())) {
      stage.at("channel").refuse(fmt::format("{} cannot drive this test, which settles it otherwise", channel),
                                 "drive it by a channel that moves");
    }
    for (const Entry& target : stage.at("to").items()) {
      loads.push_back({channel, scope.number(target), target.where()});
    }
  }
  return [loads](std::span<const double> parameters) {
    std::vector<models::PointLoad> result;
    for (const Load& load : loads) {
      result.push_back({load.channel, load.target(parameters)});
      if (load.channel.find("strain") != std::string::npos && std::abs(result.back().target) > 1) {
        throw InputError(load.where, fmt::format("{:.6g} is no small strain", result.back().target),
                         "write strains as plain numbers: 3.5 per mille is 0.0035");
      }
    }
    return result;
  };
}

PathReading read_test_path(const Entry& experiment, Scope& scope, std::vector<std::string>& notices) {
  const Recipe<models::PointTest> test = read_point_test(experiment.at("path"), scope);
  const models::PointTest nominal = test(nominal_values(scope.variables().parameters));
  PathReading reading{
      .path =
          [test,
           loads = read_point_loads(experiment.at("loading"), nominal, scope)](std::span<const double> parameters) {
            return std::make_shared<models::PointPath>(models::path_of_test(test(parameters), loads(parameters)));
          },
      .description = experiment.at("path").at("test").text() + " test"};
  if (nominal.confinement > 0) {
    reading.description += fmt::format(" under {:.4g} MPa", nominal.confinement);
    if (experiment.find("curves") && !experiment.at("path").find("strains_from")) {
      notices.push_back(fmt::format(
          R"({}: strains include the confining stage. If the data begin after it, add strains_from = "confinement".)",
          experiment.at("path").where().text()));
    }
  }
  if (nominal.kind == models::PointTest::Kind::biaxial) {
    reading.description += fmt::format(" with a ratio of {:.4g}", nominal.ratio);
  } else if (nominal.kind == models::PointTest::Kind::hydrostatic) {
    std::tie(reading.x, reading.y) = std::pair("volumetric_strain", "pressure");
  } else if (nominal.kind == models::PointTest::Kind::shear) {
    std::tie(reading.x, reading.y) = std::pair("strain_zx", "stress_zx");
  }
  experiment.at("path").flatten("path", scope.settings());
  experiment.at("loading").flatten("loading", scope.settings());
  return reading;
}

PathReading read_point_path(const Entry& experiment, Scope& scope, std::vector<std::string>& notices) {
  const Entry path = experiment.at("path");
  if (!path.find("file")) {
    return read_test_path(experiment, scope, notices);
  }
  if (const auto loading = experiment.find("loading")) {
    loading->refuse("the file of the path gives the loading already", "leave this out");
  }
  auto fixed = std::make_shared<const models::PointPath>(read_path_file(path, scope, notices));
  return {[fixed](std::span<const double> /*parameters*/) { return PathPointer(fixed); },
          fmt::format("path from {}", path.at("file").path().filename().string())};
}

/// Of the channels that some leg prescribes, and that no other can take further.
std::map<std::string, Interval> reach_of(const models::PointPath& path) {
  std::map<std::string, Interval> reach;
  for (const models::PointChannel& channel : models::point_channels()) {
    Interval passed;
    for (const models::PointLeg& leg : path.legs) {
      for (int row = 0; row < leg.targets.size(); ++row) {
        if (path.conditions[leg.conditions].row(row) == channel.weights.transpose()) {
          passed = {std::min(passed.low, leg.targets[row]), std::max(passed.high, leg.targets[row])};
        }
      }
    }
    // Confining, and unloading to the confinement, take nothing further.
    const auto stays_within = [&](const models::PointLeg& leg) {
      const models::PointConditions& conditions = path.conditions[leg.conditions];
      return (conditions.rowwise() - channel.weights.transpose()).rowwise().norm().minCoeff() == 0 ||
             leg.targets[0] == 0 || leg.targets[0] == leg.targets[1];
    };
    if (passed.low < passed.high && std::ranges::all_of(path.legs, stays_within)) {
      reach[channel.name] = passed;
    }
  }
  return reach;
}

std::vector<std::string> kept_channels(const Entry& experiment, const PathReading& path) {
  std::vector<std::string> named{path.x, path.y};
  for (const Entry& curve : experiment.items_of("curves")) {
    named.insert(named.end(), {curve.at("x").one_of(models::PointModel::all_channel_names()),
                               curve.at("y").one_of(models::PointModel::all_channel_names())});
  }
  std::vector<std::string> kept = models::PointModel::all_channel_names();
  std::erase_if(kept, [&](const std::string& name) { return std::ranges::count(named, name) == 0; });
  return kept;
}

}  // namespace

ModelReading read_point_model(const Entry& experiment, const Entry& document, Scope& scope) {
  constexpr int most_steps = 100'000;
  experiment.allow({"model", "material", "path", "loading", "length", "steps", "curves", "weight", "role"});
  MaterialReader materials(document.find("materials"), {models::Idealisation::three_d, materials::Analysis::three_d},
                           scope);
  const Recipe<models::LawPointer> law = materials.law(experiment.at("material"), "point", MaterialReader::Role::any);
  ModelReading reading;
  if (!materials.fields().empty()) {
    reading.notices.push_back(
        fmt::format("{}: a point has the mean of its material's random field.", experiment.where().text()));
  }
  const PathReading path = read_point_path(experiment, scope, reading.notices);
  const auto length = experiment.find("length");
  const models::PointOptions options{scope.variables().accuracy,
                                     experiment.find_integer("steps", 1, most_steps).value_or(0)};
  const auto setup = [law, options, path = path.path,
                      length = length ? scope.positive_number(*length)
                                      : scope.number_or(length, 1)](std::span<const double> parameters) {
    return models::PointSetup{law(parameters), length(parameters), path(parameters), options};
  };

  const models::PointSetup nominal = setup(nominal_values(scope.variables().parameters));
  if (!length && !nominal.law->averaging() && std::isfinite(nominal.law->largest_element())) {
    experiment.refuse("this material softens in a crack band, and nothing says how wide that is",
                      "add the key length: that of the gauge, in mm");
  }
  if (length && !nominal.law->is_for_interfaces()) {
    refuse_steep_softening(scope, "point", scope.positive_number(*length), "the key length");
  }
  reading.reach = reach_of(*nominal.path);
  try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
    const PathPointer probe = setup(values).path;
    for (const auto& [name, passed] : probe == nominal.path ? decltype(reading.reach)() : reach_of(*probe)) {
      if (const auto common = reading.reach.find(name); common != reading.reach.end()) {
        common->second = common->second.within(passed);
      }
    }
  });

  const std::vector<std::string> kept = kept_channels(experiment, path);
  for (const char* key : {"material", "length", "steps"}) {
    if (const auto entry = experiment.find(key)) {
      entry->flatten(key, scope.settings());
    }
  }
  scope.settings()["channels"] = fmt::format("{}", fmt::join(kept, " "));
  scope.settings()["solver.accuracy"] = fmt::format("{}", options.accuracy);
  note_revision(scope);
  reading.model = std::make_shared<models::PointModel>(setup, kept);
  reading.description = path.description + ", at a point";
  reading.default_x = path.x;
  reading.default_y = path.y;
  reading.scale = TestScale{.where = experiment.where()};
  return reading;
}

}  // namespace mesofit::study
