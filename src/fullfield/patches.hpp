#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/field_data.hpp"
#include "fullfield/field_file.hpp"

namespace mesofit::fullfield {

[[nodiscard]] std::vector<Place> places_of(std::span<const MeasuredPoint> points);

/// The usual distance from a point to its nearest neighbour; 0 if no two differ.
[[nodiscard]] double spacing_of(std::span<const Place> places);

/// Squares of neighbouring points, whose means are compared with a model. A field has far more points than it has
/// detail, and those of overlapping subsets share their noise.
class Patches {
 public:
  /// A patch has as few whole rows and columns of points as leave about `count` patches or fewer. The places must have
  /// a spacing.
  Patches(std::span<const Place> places, int count);

  [[nodiscard]] double side() const { return side_; }
  [[nodiscard]] const std::vector<Place>& centres() const { return centres_; }
  [[nodiscard]] const std::vector<std::vector<Place>>& members() const { return members_; }

  /// A frame's displacement in each patch. Nothing where more than a fifth of the points is missing; for fewer, a plane
  /// through the others stands in.
  using Means = std::vector<std::optional<Eigen::Vector2d>>;
  [[nodiscard]] Means means_of(std::span<const MeasuredPoint> points) const;

  /// The standard deviation that independent points would need to make the means as rough as they are. Nothing if too
  /// few patches have neighbours all around.
  [[nodiscard]] std::optional<double> noise_in(const Means& means) const;

 private:
  using Square = std::array<std::int64_t, 2>;

  [[nodiscard]] Square square_of(const Place& place) const;

  Place corner_{};
  double side_ = 0;
  std::map<Square, int> numbers_;
  std::vector<Place> centres_;
  std::vector<std::vector<Place>> members_;
};

}  // namespace mesofit::fullfield
