#include "mesostructure/packing.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "mesostructure/placing.hpp"
#include "mesostructure/slab.hpp"

namespace mesofit::mesostructure {

PackingSummary pack_slice(const Mix& mix, const Zone& zone, Seed seed, const PackingOptions& options) {
  if (total_fraction(mix.grading) == 0) {
    return {};
  }
  Random random(seed);
  const Container slab = slab_for(mix, zone);
  const std::vector<Grain> grains = take_grains(mix, slab.volume(), random);
  const std::optional<Placement> placement = place_grains(grains, slab, {.film = mix.film}, random);
  if (!placement) {
    throw SimulationFailure(
        fmt::format("the aggregates could not be packed to a volume fraction of {:.3g}", total_fraction(mix.grading)));
  }

  PackingSummary summary{.volume_fraction = placement->volume / slab.volume()};
  const Rectangle wanted = zone.window.value_or(zone.mould);
  for (const Ellipsoid& ellipsoid : placement->ellipsoids) {
    const std::optional<Ellipse> cut = slice(ellipsoid, 0);
    if (cut && cut->minor >= options.smallest_radius && bounds(*cut).right > wanted.left &&
        bounds(*cut).left < wanted.right) {
      summary.ellipses.push_back(*cut);
    }
  }
  return summary;
}

}  // namespace mesofit::mesostructure
