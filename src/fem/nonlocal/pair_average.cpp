#include <cassert>
#include <cmath>
#include <nanoflann.hpp>
#include <optional>

#include "fem/nonlocal/nonlocal_average.hpp"
#include "fem/partition/halo.hpp"

namespace mesofit::fem {
namespace {

struct SearchableCloud {
  const std::vector<mesh::Point>& positions;

  std::size_t kdtree_get_point_count() const { return positions.size(); }
  double kdtree_get_pt(std::size_t point, std::size_t axis) const { return positions[point][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// Hands each point within the radius to `action`, with its squared distance.
template <class Action>
struct WithinRadius {
  using DistanceType = double;
  using IndexType = std::size_t;

  double squared_radius;
  Action action;

  // NOLINTBEGIN(readability-identifier-naming): these are nanoflann's names
  double worstDist() const { return squared_radius; }
  bool addPoint(double squared_distance, std::size_t point) {
    action(static_cast<int>(point), squared_distance);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)
  bool full() const { return true; }
  void sort() const {}
};

using PointTree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, SearchableCloud>, SearchableCloud, 3>;

class PairAverage final : public NonlocalAverage {
 public:
  PairAverage(const PointCloud& own, const Subdomain& subdomain, const materials::Averaging& averaging) {
    const SearchableCloud searchable{own.positions};
    const PointTree tree(3, searchable);
    const double reach = averaging.reach();
    std::vector<double> totals(own.positions.size());

    const auto add_source = [&](const PointCloud& cloud, int source) {
      const auto add_weight = [&](int target, double squared_distance) {
        weights_.push_back(
            {target, static_cast<float>(averaging.weight_at(squared_distance) * cloud.measures[source])});
        totals[target] += weights_.back().value;
      };
      WithinRadius<decltype(add_weight)> neighbours{reach * reach, add_weight};
      if (cloud.measures[source] > 0 && !totals.empty()) {
        tree.findNeighbors(neighbours, cloud.positions[source].data(), {});
      }
    };

    for (int source = 0; source < static_cast<int>(own.positions.size()); ++source) {
      add_source(own, source);
      starts_.push_back(weights_.size());
    }
    std::vector<GhostOwner> origins;
    const GhostPoints ghost_points(own, reach, subdomain);
    for (int source = 0; source < std::ssize(ghost_points.origins); ++source) {
      add_source(ghost_points.cloud, source);
      if (weights_.size() > starts_.back()) {
        starts_.push_back(weights_.size());
        origins.push_back(ghost_points.origins[source]);
      }
    }

    for (Weight& weight : weights_) {
      weight.value = static_cast<float>(weight.value / totals[weight.target]);
    }
    ghosts_.resize(origins.size());
    halo_.emplace(subdomain.team(), static_cast<int>(own.positions.size()), origins);
  }

  void add(std::span<const double> values, std::span<double> means) override {
    assert(values.size() == means.size() && values.size() + ghosts_.size() + 1 == starts_.size());
    halo_->update_ghosts(values.data(), ghosts_.data());
    for (std::size_t source = 0; source + 1 < starts_.size(); ++source) {
      const double value = source < values.size() ? values[source] : ghosts_[source - values.size()];
      if (value != 0) {
        for (std::size_t i = starts_[source]; i < starts_[source + 1]; ++i) {
          means[weights_[i].target] += weights_[i].value * value;
        }
      }
    }
  }

 private:
  struct Weight {
    int target;
    float value;
  };

  /// By source: this rank's points, then the halo's.
  std::vector<std::size_t> starts_{0};
  std::vector<Weight> weights_;
  std::vector<double> ghosts_;
  std::optional<Halo> halo_;
};

}  // namespace

std::unique_ptr<NonlocalAverage> make_pair_average(const PointCloud& cloud, const Subdomain& subdomain,
                                                   const materials::Averaging& averaging) {
  return std::make_unique<PairAverage>(cloud, subdomain, averaging);
}

}  // namespace mesofit::fem
