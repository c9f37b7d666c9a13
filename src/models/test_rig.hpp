#pragma once

#include <string>
#include <vector>

#include "core/channels.hpp"
#include "fem/simulation.hpp"
#include "models/fe_setup.hpp"

/// How each built-in specimen is held, loaded and measured. All channels are positive in the direction of loading.
namespace mesofit::models {

/// The channels that a specimen gives, and those of them that can drive it.
[[nodiscard]] std::vector<std::string> channels_of(const mesh::Specimen& specimen);
[[nodiscard]] std::vector<std::string> controls_of(const mesh::Specimen& specimen);

struct TestRig {
  fem::Problem problem;
  fem::Loading loading;
};

/// A prism lies between smooth rigid platens. A beam's load and reactions are even pressures on its pads.
[[nodiscard]] TestRig mount(const FeSetup& setup, mesh::Mesh mesh);

/// From a simulation of the rig that `mount` gave.
[[nodiscard]] Channels read_channels(const FeSetup& setup, const fem::SimulationSummary& summary);

}  // namespace mesofit::models
