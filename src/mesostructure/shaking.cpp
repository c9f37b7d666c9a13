#include "mesostructure/shaking.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "mesostructure/cell_grid.hpp"

namespace mesofit::mesostructure {
namespace {

constexpr int sweeps_of_growth = 40;
constexpr int sweeps_on_one_list = 5;
/// Each push goes this much further than it must, which hands an overlap on faster.
constexpr double overshoot = 1.7;
/// And further by this share of the smaller grain, so that the pushing ends.
constexpr double slack_of_push = 0.004;

/// Coated grains that may overlap.
class Heap {
 public:
  Heap(std::span<const Grain> grains, const Container& container, double film, Random& random) : container_(container) {
    for (const Grain& grain : grains) {
      Eigen::Vector3d centre;
      do {
        for (int axis = 0; axis < 3; ++axis) {
          centre[axis] = container.corner[axis] + random.uniform() * container.size[axis];
        }
      } while (container.is_round && 2 * std::hypot(centre.x(), centre.z()) > container.size.x());
      members_.push_back({grain.coated(film), random_rotation(random), {centre, Eigen::Matrix3d::Zero()}});
    }
  }

  void grow_to(double scale) {
    scale_ = scale;
    std::ranges::for_each(members_, [this](Member& member) { reshape(member); });
  }

  void list_pairs() {
    CellGrid grid(container_, std::cbrt(container_.size.prod() / static_cast<double>(members_.size())));
    const double margin = 0.15 * members_.back().grain.middle;
    std::vector<int> near;
    pairs_.clear();
    for (int index = 0; index < std::ssize(members_); ++index) {
      const Member& member = members_[index];
      const Eigen::Vector3d reach = member.body.reach().array() + margin;
      grid.find_near(member.body.centre, reach, near);
      for (const int other : near) {
        const double contact = scale_ * (member.grain.longest + members_[other].grain.longest) + 2 * margin;
        if (container_.offset(member.body.centre, members_[other].body.centre).squaredNorm() < contact * contact) {
          pairs_.emplace_back(other, index);
        }
      }
      grid.insert(index, member.body.centre, reach);
    }
  }

  /// Returns how many pushes there were.
  int sweep() {
    int pushes = 0;
    for (const auto& [larger, smaller] : pairs_) {
      pushes += push_apart(members_[larger], members_[smaller]) ? 1 : 0;
    }
    for (Member& member : members_) {
      pushes += push_in(member) ? 1 : 0;
    }
    return pushes;
  }

  [[nodiscard]] Placement placement_of(std::span<const Grain> grains) const {
    Placement placement;
    for (std::size_t i = 0; i < grains.size(); ++i) {
      placement.ellipsoids.push_back(ellipsoid_of(grains[i], members_[i].body.centre, members_[i].rotation));
      placement.volume += grains[i].volume();
    }
    return placement;
  }

 private:
  struct Member {
    Grain grain;
    Eigen::Matrix3d rotation;
    Ellipsoid body;
  };

  void reshape(Member& member) const {
    member.body = ellipsoid_of(member.grain, member.body.centre, scale_ * member.rotation);
  }

  /// The push acts on the point that reaches furthest against it, and so also turns the grain.
  void push(Member& member, const Eigen::Vector3d& direction, double length) const {
    const Eigen::Vector3d arm = member.body.shape * direction;
    const Eigen::Vector3d turn = direction.cross(arm) * length / std::pow(scale_ * member.grain.middle, 3);
    member.body.centre += length * direction;
    member.rotation = Eigen::Quaterniond(1, turn.x() / 2, turn.y() / 2, turn.z() / 2).normalized() * member.rotation;
    reshape(member);
  }

  /// Two bodies are apart if they are so along any direction. The best is where their surfaces have the same normal.
  bool push_apart(Member& a, Member& b) const {
    const Eigen::Vector3d offset = container_.offset(a.body.centre, b.body.centre);
    Eigen::Vector3d normal = offset.normalized();
    double overlap = 0;
    for (int iteration = 0;; ++iteration) {
      const double reach_a = std::sqrt(normal.dot(a.body.shape * normal));
      const double reach_b = std::sqrt(normal.dot(b.body.shape * normal));
      overlap = reach_a + reach_b - normal.dot(offset);
      if (overlap < 0) {
        return false;
      }
      if (iteration == 2) {
        break;
      }
      normal = ((a.body.shape / reach_a + b.body.shape / reach_b).inverse() * offset).normalized();
    }
    const double size = scale_ * b.grain.middle;
    const double length = std::min(overshoot * overlap, overlap + 0.1 * size) + slack_of_push * size;
    const double share =
        b.grain.middle * b.grain.middle / (a.grain.middle * a.grain.middle + b.grain.middle * b.grain.middle);
    push(a, -normal, share * length);
    push(b, normal, (1 - share) * length);
    return true;
  }

  bool push_in(Member& member) const {
    const Eigen::Vector3d move = container_.way_in(member.body);
    if (!move.isZero(0)) {
      push(member, move.normalized(), move.norm() + slack_of_push * member.grain.middle);
    }
    for (int axis = 0; axis < 3; ++axis) {
      double& place = member.body.centre[axis];
      const double low = container_.corner[axis];
      const double length = container_.size[axis];
      place = container_.periodic[axis] ? place - length * std::floor((place - low) / length)
                                        : std::clamp(place, low, low + length);
    }
    return !move.isZero(0);
  }

  Container container_;
  std::vector<Member> members_;
  std::vector<std::pair<int, int>> pairs_;
  double scale_ = 1;
};

}  // namespace

std::optional<Placement> shake_grains(std::span<const Grain> grains, const Container& container, double film,
                                      int most_sweeps, Random& random) {
  Heap heap(grains, container, film, random);
  int pushes = 0;
  for (int sweep = 1; sweep <= most_sweeps; ++sweep) {
    if (sweep <= sweeps_of_growth) {
      heap.grow_to(std::cbrt(static_cast<double>(sweep) / sweeps_of_growth));
    }
    const bool is_listed_anew = sweep <= sweeps_of_growth || sweep % sweeps_on_one_list == 0 || pushes == 0;
    if (is_listed_anew) {
      heap.list_pairs();
    }
    pushes = heap.sweep();
    if (pushes == 0 && is_listed_anew && sweep >= sweeps_of_growth) {
      return heap.placement_of(grains);
    }
  }
  return std::nullopt;
}

}  // namespace mesofit::mesostructure
