#include "fullfield/correlator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <queue>

#include "fullfield/parallel.hpp"

namespace mesofit::fullfield {
namespace {

/// The jump between two neighbours that their strains do not explain, in pixels.
double jump_between(const Warp& one, const Warp& other, float across, float down) {
  const Warp from_one = one.seen_from(across / 2, down / 2);
  const Warp from_other = other.seen_from(-across / 2, -down / 2);
  return std::max(std::abs(from_one.u[0] - from_other.u[0]), std::abs(from_one.v[0] - from_other.v[0]));
}

GridField field_of(const Grid& grid, const std::vector<Match>& matches) {
  constexpr double least_crack = 0.5;
  const std::vector<float> unknown(grid.size(), NAN);
  GridField field{unknown, unknown, unknown, unknown, std::vector<std::uint8_t>(grid.size())};
  for (int point = 0; point < grid.size(); ++point) {
    const Match& match = matches[point];
    if (!match.is_valid) {
      continue;
    }
    field.u[point] = match.warp.u[0];
    field.v[point] = match.warp.v[0];
    field.correlation[point] = match.correlation;
    field.sigma[point] = match.sigma;
    for (const int way : {0, 2}) {
      const auto [across, down] = grid_ways[way];
      const int next = point + across + down * grid.columns;
      if (point % grid.columns + across < grid.columns && next < grid.size() && matches[next].is_valid &&
          jump_between(match.warp, matches[next].warp, across * grid.step, down * grid.step) < least_crack) {
        field.links[point] |= 1U << way;
        field.links[next] |= 1U << (way ^ 1);
      }
    }
  }
  return field;
}

}  // namespace

/// The search in one image. The grid is cut into tiles that are coloured like a chessboard. Those of one colour grow at
/// the same time, from their own seeds and from what the others have found at their edges.
class Correlator::Growth {
 public:
  Growth(const Correlator& series, Image deformed)
      : series_(series),
        grid_(series.grid_),
        spline_(deformed, series.options_.threads),
        deformed_(pyramid_of(std::move(deformed))),
        matches_(grid_.size()),
        tried_(grid_.size()) {
    for (int top = 0; top < grid_.rows; top += tile_size) {
      for (int left = 0; left < grid_.columns; left += tile_size) {
        tiles_[(left + top) / tile_size % 2].push_back(
            {left, top, std::min(left + tile_size, grid_.columns) - 1, std::min(top + tile_size, grid_.rows) - 1});
      }
    }
  }

  std::vector<Match> run() {
    if (sweep(true)) {
      spread();
    }
    if (2 * valid_points() < series_.points_in_mask() && find_far_seed()) {
      spread();
    }
    if (valid_points() == 0 && find_turned_seed()) {
      spread();
    }
    return std::move(matches_);
  }

 private:
  static constexpr int tile_size = 32;
  /// Valid points by their correlation.
  using Front = std::priority_queue<std::pair<float, int>>;

  [[nodiscard]] Subset make_subset() const { return {series_.reference(), series_.mask_, series_.options_.subset}; }

  [[nodiscard]] int valid_points() const { return static_cast<int>(std::ranges::count_if(matches_, &Match::is_valid)); }

  void spread() {
    while (sweep(false)) {
    }
  }

  /// Whether it has found anything.
  bool sweep(bool sows) {
    std::atomic<bool> has_gained = false;
    for (const std::vector<PixelBox>& tiles : tiles_) {
      for_each_index(static_cast<int>(tiles.size()), series_.options_.threads, [&](int index) {
        if (fill(tiles[index], sows)) {
          has_gained = true;
        }
      });
    }
    return has_gained;
  }

  /// `tile` is in columns and rows. Seeds lie a subset apart, so that each fragment which can hold a few gets one.
  bool fill(const PixelBox& tile, bool sows) {
    Subset subset = make_subset();
    Front front;
    for (int row = std::max(tile.top - 1, 0); row <= std::min(tile.bottom + 1, grid_.rows - 1); ++row) {
      for (int column = std::max(tile.left - 1, 0); column <= std::min(tile.right + 1, grid_.columns - 1); ++column) {
        const int point = row * grid_.columns + column;
        const bool is_outside_across = column < tile.left || column > tile.right;
        const bool is_corner = is_outside_across && (row < tile.top || row > tile.bottom);
        if (!is_corner && matches_[point].is_valid &&
            (!sows || is_outside_across || row < tile.top || row > tile.bottom)) {
          front.emplace(matches_[point].correlation, point);
        }
      }
    }
    bool has_gained = grow(tile, subset, front);

    const int spacing = std::clamp(series_.options_.subset.size / grid_.step, 1, tile_size);
    for (int row = (tile.top + std::min(tile.top + spacing - 1, tile.bottom)) / 2; sows && row <= tile.bottom;
         row += spacing) {
      for (int column = (tile.left + std::min(tile.left + spacing - 1, tile.right)) / 2; column <= tile.right;
           column += spacing) {
        if (const int point = row * grid_.columns + column; !matches_[point].is_valid && sow(point, 0, subset)) {
          front.emplace(matches_[point].correlation, point);
          grow(tile, subset, front);
          has_gained = true;
        }
      }
    }
    return has_gained;
  }

  bool grow(const PixelBox& tile, Subset& subset, Front& front) {
    bool has_gained = false;
    while (!front.empty()) {
      const int from = front.top().second;
      front.pop();
      for (int way = 0; way < std::ssize(grid_ways); ++way) {
        const auto [across, down] = grid_ways[way];
        const int column = from % grid_.columns + across;
        const int row = from / grid_.columns + down;
        const int point = row * grid_.columns + column;
        if (column < tile.left || column > tile.right || row < tile.top || row > tile.bottom ||
            matches_[point].is_valid || (tried_[point] & 1U << way) != 0) {
          continue;
        }
        tried_[point] |= 1U << way;
        if (!subset.place_at(grid_.x(point), grid_.y(point))) {
          tried_[point] = 0xF;
        } else if (attempt(point, matches_[from].warp.seen_from(across * grid_.step, down * grid_.step), subset)) {
          front.emplace(matches_[point].correlation, point);
          has_gained = true;
        }
      }
    }
    return has_gained;
  }

  bool attempt(int point, const Warp& guess, Subset& subset) {
    matches_[point] = subset.find_in(spline_, guess);
    return matches_[point].is_valid;
  }

  /// From where the point was last seen, or else by searches of growing reach.
  bool sow(int point, double angle, Subset& subset) {
    const Match& known = series_.known_[point];
    if (!subset.place_at(grid_.x(point), grid_.y(point))) {
      return false;
    }
    if (known.is_valid && angle == 0 && attempt(point, known.warp, subset)) {
      return true;
    }
    for (int level = 0; level < std::ssize(deformed_) && !subset.looks_like_noise(); ++level) {
      const auto guess = guess_motion(series_.reference_, deformed_, grid_.x(point), grid_.y(point), level, angle);
      if (guess && attempt(point, *guess, subset)) {
        return true;
      }
    }
    return false;
  }

  /// Whether a subset that shares no pixel with the point's has moved alike. Among all places of an image, one subset
  /// alone may well find a likeness by chance.
  bool is_confirmed(int point, Subset& subset) {
    const int apart = (series_.options_.subset.size + grid_.step - 1) / grid_.step;
    return std::ranges::any_of(grid_ways, [&](const auto& way) {
      const auto [across, down] = way;
      const int column = point % grid_.columns + apart * across;
      const int row = point / grid_.columns + apart * down;
      const int other = row * grid_.columns + column;
      const Warp guess = matches_[point].warp.seen_from(apart * across * grid_.step, apart * down * grid_.step);
      return column >= 0 && column < grid_.columns && row >= 0 && row < grid_.rows &&
             subset.place_at(grid_.x(other), grid_.y(other)) && subset.find_in(spline_, guess).is_valid;
    });
  }

  /// For a specimen that has moved beyond the reach of `sow`, which is a quarter to a half of the image's shorter
  /// side. A few seeds are looked for all over the coarse levels, from the coarsest on.
  bool find_far_seed() {
    constexpr int lines = 7;
    constexpr std::size_t most_searched_pixels = 40'000;
    Subset subset = make_subset();
    const int coarsest = static_cast<int>(deformed_.size()) - 1;
    for (int level = coarsest;
         level == coarsest || (level >= 0 && deformed_[level].pixels.size() <= most_searched_pixels); --level) {
      for (int seed = 0; seed < lines * lines; ++seed) {
        const int column = (2 * (seed % lines) + 1) * grid_.columns / (2 * lines);
        const int row = (2 * (seed / lines) + 1) * grid_.rows / (2 * lines);
        const int point = row * grid_.columns + column;
        if (matches_[point].is_valid || !subset.place_at(grid_.x(point), grid_.y(point)) || subset.looks_like_noise()) {
          continue;
        }
        const auto guess = guess_far_motion(series_.reference_, deformed_, grid_.x(point), grid_.y(point), level);
        if (guess && attempt(point, *guess, subset) && is_confirmed(point, subset)) {
          return true;
        }
        matches_[point] = {};
      }
    }
    return false;
  }

  /// The last resort, for a specimen that has turned by more than ten degrees since it was last seen.
  bool find_turned_seed() {
    constexpr int angles = 30;
    constexpr int lines = 4;
    Subset subset = make_subset();
    for (int turn = 1; turn < angles; ++turn) {
      for (int seed = 0; seed < lines * lines; ++seed) {
        const int column = (1 + seed % lines) * grid_.columns / (lines + 1);
        const int row = (1 + seed / lines) * grid_.rows / (lines + 1);
        if (sow(row * grid_.columns + column, 2 * std::numbers::pi * turn / angles, subset)) {
          return true;
        }
      }
    }
    return false;
  }

  const Correlator& series_;
  const Grid& grid_;
  Spline spline_;
  Pyramid deformed_;
  std::array<std::vector<PixelBox>, 2> tiles_;
  std::vector<Match> matches_;
  /// For each point, the ways along which it has been handed a warp.
  std::vector<std::uint8_t> tried_;
};

Grid grid_in(int width, int height, const CorrelatorOptions& options) {
  constexpr int for_gradients = 2;
  const PixelBox region = options.region.value_or(PixelBox{0, 0, width - 1, height - 1});
  const int reach = options.subset.size / 2;
  const int step = options.step;
  const auto first = [&](int edge) { return (std::max(edge, for_gradients) + reach + step - 1) / step * step; };
  const auto count = [&](int from, int edge, int size) {
    return std::max(0, std::min(edge, size - 1 - for_gradients) - reach - from + step) / step;
  };
  Grid grid{first(region.left), first(region.top), step};
  grid.columns = count(grid.left, region.right, width);
  grid.rows = count(grid.top, region.bottom, height);
  return grid;
}

Correlator::Correlator(Image reference, Image mask, const CorrelatorOptions& options)
    : options_(options),
      grid_(grid_in(reference.width, reference.height, options)),
      reference_(pyramid_of(blurred(std::move(reference), options.blur))),
      mask_(std::move(mask)),
      known_(grid_.size()) {
  const float half = mask_.pixels.empty() ? 0 : std::ranges::max(mask_.pixels) / 2;
  std::ranges::for_each(mask_.pixels, [half](float& pixel) { pixel = pixel > half ? 1 : 0; });
}

int Correlator::points_in_mask() const {
  int count = 0;
  for (int point = 0; point < grid_.size(); ++point) {
    count += mask_.pixels.empty() || mask_.row(grid_.y(point))[grid_.x(point)] > 0 ? 1 : 0;
  }
  return count;
}

GridField Correlator::follow(Image deformed) {
  const std::vector<Match> matches = Growth(*this, blurred(std::move(deformed), options_.blur)).run();
  std::ranges::transform(matches, known_, known_.begin(),
                         [](const Match& now, const Match& before) { return now.is_valid ? now : before; });
  return field_of(grid_, matches);
}

}  // namespace mesofit::fullfield
