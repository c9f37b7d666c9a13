#pragma once

#include <optional>

#include "fullfield/first_guess.hpp"
#include "fullfield/grid.hpp"
#include "fullfield/subset.hpp"

namespace mesofit::fullfield {

/// In pixels, with both ends included.
struct PixelBox {
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;
};

struct CorrelatorOptions {
  SubsetOptions subset;
  /// The points lie at the multiples of this.
  int step = 10;
  /// The subsets stay within it.
  std::optional<PixelBox> region;
  /// Of a Gaussian that smooths all images, in pixels. It tames speckles that are smaller than three pixels.
  double blur = 0;
  int threads = 1;
};

/// It may have no points.
[[nodiscard]] Grid grid_in(int width, int height, const CorrelatorOptions& options);

/// Follows the points of a reference image through a series of images, by reliability-guided growth (Pan 2009): the
/// best match so far hands its warp on to its neighbours.
///
/// Each image is compared with the reference itself, so errors do not add up and a point that was lost can come back.
/// The result does not depend on the number of threads.
class Correlator {
 public:
  /// The mask is empty, or has the reference's size and is bright where the specimen is.
  Correlator(Image reference, Image mask, const CorrelatorOptions& options);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Image& reference() const { return reference_[0]; }
  /// How many of the grid's points the mask leaves.
  [[nodiscard]] int points_in_mask() const;

  /// The next image, which has the reference's size.
  [[nodiscard]] GridField follow(Image deformed);

 private:
  class Growth;

  CorrelatorOptions options_;
  Grid grid_;
  Pyramid reference_;
  Image mask_;
  /// Each point's last valid one.
  std::vector<Match> known_;
};

}  // namespace mesofit::fullfield
