#pragma once

#include <functional>
#include <vector>

#include "fem/problem.hpp"
#include "models/fe_setup.hpp"

/// An even specimen in tension reaches its strength everywhere at once. Softening all over is then an equilibrium, but
/// an unstable one, which a real specimen never follows: it cracks in its weakest section, and the rest unloads. So the
/// section at half the height keeps the material's own strength, and the rest is made slightly stronger. Stiffness,
/// peak and fracture energy then all are the material's.
namespace mesofit::models {

/// Whether the specimen is a prism or an unnotched cylinder in tension, of one material that softens, and is long
/// enough to have a rest beside its crack.
[[nodiscard]] bool is_even_in_tension(const FeSetup& setup);

/// The size of the elements at half the height, if they must be smaller than the others.
[[nodiscard]] std::optional<double> size_in_weak_layer(const FeSetup& setup);

/// The constants of the one region of such a specimen, which must have its `stronger_matrix`. The weak cells form one
/// connected layer.
[[nodiscard]] fem::Variation imperfection_in(const mesh::Mesh& mesh, const FeSetup& setup);

/// The same as Law::constants at any place, for a mesh that ignores it. The law must be nonlocal.
[[nodiscard]] std::function<std::vector<double>(const mesh::Point&)> imperfection_field(const FeSetup& setup);

}  // namespace mesofit::models
