#pragma once

#include <Eigen/Core>

#include <optional>
#include <string>
#include <vector>

namespace mesofit::models {

/// A point's six strains and then its six stresses, as materials::PointBlock orders them. z is the axis of a test.
using PointState = Eigen::Matrix<double, 12, 1>;

/// What is measured at a point: a weighted sum of its state.
struct PointChannel {
  std::string name;
  PointState weights;
};

[[nodiscard]] const std::vector<PointChannel>& point_channels();
[[nodiscard]] std::vector<std::string> point_channel_names();
/// The name must be among them.
[[nodiscard]] const PointState& point_channel(const std::string& name);

/// Six weighted sums of the state, a row each.
using PointConditions = Eigen::Matrix<double, 6, 12>;

/// A part of a loading history, along which each of six sums moves steadily to its target.
struct PointLeg {
  /// Its place in PointPath::conditions.
  int conditions = 0;
  Eigen::Matrix<double, 6, 1> targets;
};

struct PointPath {
  std::vector<PointConditions> conditions;
  std::vector<PointLeg> legs;
  /// If so, the first leg is not recorded, and all strains count from its end, those of the targets too.
  bool starts_after_first_leg = false;
};

/// A laboratory's test: five conditions that hold while one channel is driven.
struct PointTest {
  enum class Kind { uniaxial, triaxial, biaxial, uniaxial_strain, hydrostatic, shear };

  Kind kind = Kind::uniaxial;
  /// A pressure that is applied first, and then stays on the sides.
  double confinement = 0;
  /// The stress along x over that along z.
  double ratio = 0;
  bool counts_from_confinement = false;
};

struct PointLoad {
  std::string channel;
  double target = 0;
};

[[nodiscard]] PointPath path_of_test(const PointTest& test, const std::vector<PointLoad>& loads);

/// Whether the conditions leave an elastic point one state.
[[nodiscard]] bool settle_state(const PointConditions& conditions);

}  // namespace mesofit::models
