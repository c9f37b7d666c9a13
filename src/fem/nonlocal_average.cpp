#include "fem/nonlocal_average.hpp"

#include <nanoflann.hpp>

#include "fem/elements.hpp"

namespace mesofit::fem {
namespace {

/// One rank's integration points in the order of its Region. Those that only fill a batch have no measure.
struct PointCloud {
  std::vector<mesh::Point> positions;
  std::vector<double> measures;

  PointCloud(const mesh::Mesh& mesh, const mesh::CellGroup& group, const std::vector<int>& cells) {
    with_element(group.type, [&]<class Element>(Element) {
      for (std::size_t first = 0; first < cells.size(); first += lane_count) {
        for (int point = 0; point < Element::points; ++point) {
          for (std::size_t place = first; place < first + lane_count; ++place) {
            const auto geometry = Element::geometry(point, mesh, group.cell(cells[std::min(place, cells.size() - 1)]));
            positions.push_back(geometry.position);
            measures.push_back(place < cells.size() ? geometry.measure : 0);
          }
        }
      }
    });
  }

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
};

using PointTree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointCloud>, PointCloud, dimension>;

}  // namespace

NonlocalAverage::NonlocalAverage(const Problem& problem, const Part& part, int region, double radius) : starts_{0} {
  const mesh::CellGroup& group = problem.mesh.regions[region];
  const PointCloud own(problem.mesh, group, part.cells(region, part.rank()));
  const PointTree tree(dimension, own);
  std::vector<double> totals(own.positions.size());

  const auto add_source = [&](const PointCloud& cloud, int source) {
    const auto add_weight = [&](int target, double squared_distance) {
      const double bell = 1 - squared_distance / (radius * radius);
      weights_.push_back({target, static_cast<float>(bell * bell * cloud.measures[source])});
      totals[target] += weights_.back().value;
    };
    WithinRadius<decltype(add_weight)> neighbours{radius * radius, add_weight};
    if (cloud.measures[source] > 0 && !totals.empty()) {
      tree.findNeighbors(neighbours, cloud.positions[source].data(), {});
    }
  };

  for (int source = 0; source < static_cast<int>(own.positions.size()); ++source) {
    add_source(own, source);
    starts_.push_back(weights_.size());
  }
  std::vector<Origin> origins;
  for (int rank = 0; rank < part.ranks(); ++rank) {
    if (rank == part.rank()) {
      continue;
    }
    const PointCloud other(problem.mesh, group, part.cells(region, rank));
    for (int source = 0; source < static_cast<int>(other.positions.size()); ++source) {
      add_source(other, source);
      if (weights_.size() > starts_.back()) {
        starts_.push_back(weights_.size());
        origins.push_back({rank, source});
      }
    }
  }

  for (Weight& weight : weights_) {
    weight.value = static_cast<float>(weight.value / totals[weight.target]);
  }
  copies_.resize(origins.size());
  halo_.emplace(part.team(), static_cast<int>(own.positions.size()), origins);
}

void NonlocalAverage::add(std::span<const double> values, std::span<double> means) {
  halo_->update_copies(values.data(), copies_.data());
  for (std::size_t source = 0; source + 1 < starts_.size(); ++source) {
    const double value = source < values.size() ? values[source] : copies_[source - values.size()];
    if (value != 0) {
      for (std::size_t i = starts_[source]; i < starts_[source + 1]; ++i) {
        means[weights_[i].target] += weights_[i].value * value;
      }
    }
  }
}

}  // namespace mesofit::fem
