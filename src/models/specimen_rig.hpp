#pragma once

#include <string>
#include <vector>

#include "models/fe_setup.hpp"
#include "models/test_rig.hpp"

/// How each built-in specimen is held, loaded and measured. All channels are positive in the direction of loading.
namespace mesofit::models {

/// The channels that a specimen gives, and those of them that are gauges and can drive it.
[[nodiscard]] std::vector<std::string> channels_of(const FeSetup& setup);
[[nodiscard]] std::vector<std::string> controls_of(const mesh::Specimen& specimen);

/// The force that gives a nominal stress of one in the section without a notch; for a beam, in its outer fibre.
[[nodiscard]] double unit_stress_force(const FeSetup& setup);

[[nodiscard]] FieldPlan field_plan_of(const FeSetup& setup);

/// A prism or a cylinder stands between rigid platens. A beam's load and reactions are even pressures on its pads.
/// A mesh without nodes gives a rig without supports, as the further ranks of a team need it.
[[nodiscard]] TestRig mount(const FeSetup& setup, mesh::Mesh mesh);

}  // namespace mesofit::models
