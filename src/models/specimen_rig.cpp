#include "models/specimen_rig.hpp"

#include <algorithm>
#include <map>

namespace mesofit::models {
namespace {

constexpr int x_axis = 0;
constexpr int y_axis = 1;

void mount_on(const mesh::Prism& prism, const FeSetup& setup, fem::Problem& problem) {
  const mesh::Mesh& mesh = problem.mesh;
  problem.fixed = fem::boundary_dofs(mesh, "bottom", y_axis);
  problem.fixed.push_back({mesh.landmarks.at("corner"), x_axis});
  problem.tied = {fem::boundary_dofs(mesh, "top", y_axis)};

  const fem::Dof platen = problem.tied[0][0];
  const double direction = setup.compression ? -1 : 1;
  problem.load = {{platen, direction}};
  problem.gauges = {problem.load, {{platen, direction / prism.height}}};
}

/// The three pressures are in balance, so the pins carry nothing, and the displacement on which they do work is that
/// of the load relative to the supports.
void mount_on(const mesh::Beam& /*beam*/, const FeSetup& /*setup*/, fem::Problem& problem) {
  const mesh::Mesh& mesh = problem.mesh;
  const auto& landmarks = mesh.landmarks;
  problem.fixed = {{landmarks.at("left_support"), x_axis},
                   {landmarks.at("left_support"), y_axis},
                   {landmarks.at("right_support"), y_axis}};
  problem.load = fem::boundary_mean(mesh, "load", y_axis, -1);
  for (const char* support : {"left_support", "right_support"}) {
    std::ranges::copy(fem::boundary_mean(mesh, support, y_axis, 0.5), std::back_inserter(problem.load));
  }
  problem.gauges = {problem.load,
                    {{{landmarks.at("right_mouth"), x_axis}, 1}, {{landmarks.at("left_mouth"), x_axis}, -1}}};
}

/// The force that gives a nominal stress of one; for a beam, in the outer fibre of the section without a notch.
double unit_stress_force(const FeSetup& setup) {
  if (const auto* beam = std::get_if<mesh::Beam>(&setup.specimen)) {
    return 2 * setup.thickness * beam->depth * beam->depth / (3 * beam->span);
  }
  return setup.thickness * std::get<mesh::Prism>(setup.specimen).width;
}

}  // namespace

std::vector<std::string> channels_of(const mesh::Specimen& specimen) {
  std::vector<std::string> names = controls_of(specimen);
  names.insert(names.end(), {"force", "stress"});
  return names;
}

std::vector<std::string> controls_of(const mesh::Specimen& specimen) {
  return {"displacement", std::holds_alternative<mesh::Prism>(specimen) ? "strain" : "cmod"};
}

FieldPlan field_plan_of(const FeSetup& setup) {
  const mesostructure::Rectangle mould = mesh::aggregate_zone(setup.specimen).mould;
  return {.by_region = setup.fields, .box = {mould.width(), mould.height()}, .element_size = setup.element_size};
}

TestRig mount(const FeSetup& setup, mesh::Mesh mesh) {
  std::map<std::string, LawPointer> laws{{"matrix", setup.matrix}, {"outside", setup.outside}};
  if (setup.aggregates) {
    laws.insert({{"aggregate", setup.aggregates->law}, {"interface", setup.aggregates->interface}});
  }
  using enum Picture::Phase;
  const std::map<std::string, std::optional<Picture::Phase>> phases{
      {"matrix", matrix}, {"outside", outside}, {"aggregate", aggregate}, {"interface", std::nullopt}};

  TestRig rig{.problem = {.mesh = std::move(mesh), .thickness = setup.thickness},
              .gauge_names = controls_of(setup.specimen),
              .unit_stress_force = unit_stress_force(setup),
              .fields = field_plan_of(setup),
              .control = setup.control,
              .targets = setup.targets,
              .guide = setup.guide,
              .accuracy = setup.accuracy};
  for (const mesh::CellGroup& region : rig.problem.mesh.regions) {
    rig.problem.laws.push_back(laws.at(region.name));
    rig.phases.push_back(phases.at(region.name));
  }
  std::visit([&](const auto& specimen) { mount_on(specimen, setup, rig.problem); }, setup.specimen);
  return rig;
}

}  // namespace mesofit::models
