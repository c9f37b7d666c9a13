#include "materials/learned_material.hpp"

#include <fmt/format.h>

#include "core/random.hpp"
#include "core/text.hpp"
#include "fuzz/readers.hpp"

namespace mesofit::fuzz {

// An input that is bare JSON is given its right checksum. A material that is accepted must also answer.
void try_learned_material(std::string_view bytes) {
  const std::string heading =
      bytes.starts_with('{') ? fmt::format("mesofit material 1 {:016x}\n", stable_hash(trimmed(bytes))) : "";
  unless_refused([&] {
    const materials::LearnedMaterial material = materials::parse_learned_material(heading + std::string(bytes), "m");
    return material.stress_at(material.lengths[0], 3 * material.onset, 2 * material.onset);
  });
}

}  // namespace mesofit::fuzz
