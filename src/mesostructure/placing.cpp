#include "mesostructure/placing.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "mesostructure/cell_grid.hpp"

namespace mesofit::mesostructure {
namespace {

/// How many times the average effort one grain may use.
constexpr std::int64_t patience = 25;

struct Pose {
  Eigen::Vector3d centre;
  Eigen::Matrix3d rotation;
};

/// The coated grains that have a place.
class Bed {
 public:
  Bed(const Container& container, std::size_t grains)
      : container_(container), grid_(container, std::cbrt(container.size.prod() / static_cast<double>(grains + 1))) {}

  /// One attempt, which adds the grain if it succeeds. The tests go from the cheapest to the exact one.
  std::optional<Pose> try_to_add(const Grain& grain, Random& random) {
    const Eigen::Vector3d centre = random_centre(grain, random);
    if (cores_meet(grain, centre, grid_.at(centre))) {
      return std::nullopt;
    }
    const Eigen::Matrix3d rotation = random_rotation(random);
    const Ellipsoid body = ellipsoid_of(grain, centre, rotation);
    if (!container_.way_in(body).isZero(0) || !clears_grains(grain, body, grid_.at(centre))) {
      return std::nullopt;
    }
    grid_.find_near(centre, body.reach(), near_);
    if (!clears_grains(grain, body, near_)) {
      return std::nullopt;
    }
    grid_.insert(static_cast<int>(members_.size()), centre, body.reach());
    members_.push_back({grain, body});
    return Pose{centre, rotation};
  }

 private:
  struct Member {
    Grain grain;
    Ellipsoid body;
  };

  Eigen::Vector3d random_centre(const Grain& grain, Random& random) const {
    Eigen::Vector3d centre = container_.corner;
    for (int axis = 0; axis < 3; ++axis) {
      const double margin = container_.periodic[axis] ? 0 : std::min(grain.shortest, container_.size[axis] / 2);
      centre[axis] += random.uniform(margin, container_.size[axis] - margin);
    }
    return centre;
  }

  /// Whether the sphere inside the grain meets that of another, in which case no rotation helps.
  [[nodiscard]] bool cores_meet(const Grain& grain, const Eigen::Vector3d& centre, std::span<const int> others) const {
    return std::ranges::any_of(others, [&](int other) {
      const double contact = grain.shortest + members_[other].grain.shortest;
      return container_.offset(centre, members_[other].body.centre).squaredNorm() <= contact * contact;
    });
  }

  [[nodiscard]] bool clears_grains(const Grain& grain, const Ellipsoid& body, std::span<const int> others) const {
    return std::ranges::all_of(others, [&](int index) {
      const Member& other = members_[index];
      const Eigen::Vector3d offset = container_.offset(body.centre, other.body.centre);
      const double contact = grain.longest + other.grain.longest;
      return offset.squaredNorm() > contact * contact || are_separate(body, {body.centre + offset, other.body.shape});
    });
  }

  Container container_;
  CellGrid grid_;
  std::vector<Member> members_;
  std::vector<int> near_;
};

}  // namespace

std::optional<Placement> place_grains(std::span<const Grain> grains, const Container& container,
                                      const PlacingOptions& options, Random& random) {
  double spare_volume = 0;
  for (const Grain& grain : grains) {
    spare_volume += options.shortfall * grain.volume();
  }
  std::int64_t attempts_left = options.attempts_per_grain * std::ssize(grains);

  Bed bed(container, grains.size());
  Placement placement;
  for (const Grain& grain : grains) {
    const Grain coated = grain.coated(options.film);
    std::optional<Pose> pose;
    for (std::int64_t left = std::min(patience * options.attempts_per_grain, attempts_left); left > 0 && !pose;
         --left) {
      pose = bed.try_to_add(coated, random);
      --attempts_left;
    }
    if (pose) {
      placement.ellipsoids.push_back(ellipsoid_of(grain, pose->centre, pose->rotation));
      placement.volume += grain.volume();
      continue;
    }
    spare_volume -= grain.volume();
    if (spare_volume < 0) {
      return std::nullopt;
    }
  }
  return placement;
}

}  // namespace mesofit::mesostructure
