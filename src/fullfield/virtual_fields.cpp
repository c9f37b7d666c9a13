#include "fullfield/virtual_fields.hpp"

#include <Eigen/LU>

#include "fullfield/kinematics.hpp"

namespace mesofit::fullfield {

VirtualFields::VirtualFields(Sheet sheet, std::vector<NodalVectors> frames, const VirtualFieldsOptions& options)
    : sheet_(std::move(sheet)), frames_(std::move(frames)), options_(options) {
  constexpr double rounding = 1e-6;
  Eigen::ArrayXd height(sheet_.mesh().nodes.size());
  std::ranges::transform(sheet_.mesh().nodes, height.begin(), [](const mesh::Point& node) { return node[1]; });
  height = (height - height.minCoeff()) / (height.maxCoeff() - height.minCoeff());
  const double direction = options.is_compression ? -1 : 1;
  const Eigen::ArrayXd on_top = (height > 1 - rounding).cast<double>();
  const Eigen::ArrayXd on_bottom = (height < rounding).cast<double>();
  extension_ = direction * (on_top / on_top.sum() - on_bottom / on_bottom.sum());

  if (options.objective == VirtualFieldsOptions::Objective::nodes) {
    // The forces of all nodes add up to zero, so those above the bottom make the opposite of its own.
    sections_.resize(height.size(), 2);
    sections_ << on_top, 1 - on_bottom;
  } else {
    sections_.resize(height.size(), options.sections);
    for (int section = 0; section < options.sections; ++section) {
      sections_.col(section) = (options.sections * height - section).max(0).min(1);
    }
  }
  sections_ *= direction;
}

std::span<const int> VirtualFields::balanced_nodes() const {
  return options_.objective == VirtualFieldsOptions::Objective::nodes ? sheet_.inner_nodes() : std::span<const int>();
}

FieldData VirtualFields::data_for(std::span<const double> loads, double noise) const {
  using enum FieldData::Quantity;
  const bool is_quadratic = mesh::has_middle_nodes(sheet_.mesh().regions[0].type);
  FieldData data{.is_balance = true, .spacing = sheet_.cell_size() / (is_quadratic ? 2 : 1)};
  for (const int node : balanced_nodes()) {
    data.places.push_back({sheet_.mesh().nodes[node][0], sheet_.mesh().nodes[node][1]});
  }
  for (int frame = 0; frame < std::ssize(loads); ++frame) {
    for (int place = 0; place < std::ssize(data.places); ++place) {
      data.readings.insert(data.readings.end(), {{frame, x, place, 0, noise}, {frame, y, place, 0, noise}});
    }
    data.readings.insert(data.readings.end(), sections_.cols(), {frame, load, 0, loads[frame], noise});
  }
  return data;
}

StressHistory::Tensors VirtualFields::strains_in(const NodalVectors& displacements) const {
  const StrainMeasure measure = options_.is_logarithmic ? StrainMeasure::logarithmic : StrainMeasure::small;
  StressHistory::Tensors strains(3, sheet_.points().size());
  for (int index = 0; const Sheet::Point& point : sheet_.points()) {
    const Eigen::Matrix2d strain = strain_of(point.gradient_of(displacements), measure);
    strains.col(index++) << strain(0, 0), strain(1, 1), 2 * strain(0, 1);
  }
  return strains;
}

// With large strains the nominal stress is R T R' F^-T. It acts on the undeformed thickness, so the thinning need not
// be known.
NodalVectors VirtualFields::forces_of(const NodalVectors& displacements, const StressHistory::Tensors& stresses) const {
  NodalVectors forces = NodalVectors::Zero(displacements.rows(), 2);
  for (int index = 0; const Sheet::Point& point : sheet_.points()) {
    const Eigen::Vector3d components = stresses.col(index++);
    Eigen::Matrix2d stress{{components[0], components[2]}, {components[2], components[1]}};
    if (options_.is_logarithmic) {
      const Eigen::Matrix2d deformation = Eigen::Matrix2d::Identity() + point.gradient_of(displacements);
      const Eigen::Matrix2d rotation = rotation_in(deformation);
      stress = rotation * stress * rotation.transpose() * deformation.inverse().transpose();
    }
    for (int i = 0; i < std::ssize(point.nodes); ++i) {
      forces.row(point.nodes[i]) += point.area * point.slopes.row(i) * stress.transpose();
    }
  }
  return forces;
}

VirtualFields::Balance VirtualFields::balance(const materials::Law& law, double thickness,
                                              const std::function<void()>& after_frame) const {
  StressHistory history(sheet_, law);
  Balance result{.damage = std::vector<double>(sheet_.cells())};
  for (const NodalVectors& displacements : frames_) {
    history.advance(strains_in(displacements), options_.longest_strain_step);
    const NodalVectors forces = thickness * forces_of(displacements, history.stresses());
    for (const int node : balanced_nodes()) {
      result.readings.insert(result.readings.end(), {forces(node, 0), forces(node, 1)});
    }
    const Eigen::VectorXd loads = sections_.transpose() * forces.col(1);
    result.readings.insert(result.readings.end(), loads.begin(), loads.end());
    result.forces.push_back(loads.mean());
    result.extensions.push_back(extension_.dot(displacements.col(1)));
    after_frame();
  }
  for (int index = 0; const Sheet::Point& point : sheet_.points()) {
    result.damage[point.cell] = std::max(result.damage[point.cell], history.damage_at(index++));
  }
  result.steps = history.steps();
  return result;
}

}  // namespace mesofit::fullfield
