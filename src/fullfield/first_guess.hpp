#pragma once

#include <optional>
#include <vector>

#include "fullfield/image.hpp"
#include "fullfield/warp.hpp"

namespace mesofit::fullfield {

/// An image, and copies of half its size, a quarter, and so on.
using Pyramid = std::vector<Image>;

[[nodiscard]] Pyramid pyramid_of(Image image);

/// The whole pixels by which the surroundings of (x, y) have moved, if they have turned by about `angle`.
///
/// It is the best correlation within 16 pixels at the given level, which each finer level then corrects. So a higher
/// level reaches further, and needs a larger part to move as one. Nothing if the images do not agree there.
[[nodiscard]] std::optional<Warp> guess_motion(const Pyramid& reference, const Pyramid& deformed, int x, int y,
                                               int level, double angle = 0);

/// The same without a turn, but by the best correlation anywhere in the given level. Its cost grows with that level's
/// area.
[[nodiscard]] std::optional<Warp> guess_far_motion(const Pyramid& reference, const Pyramid& deformed, int x, int y,
                                                   int level);

}  // namespace mesofit::fullfield
