#include "fullfield/patches.hpp"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>

#include "core/curve.hpp"
#include "mesh/surface.hpp"

namespace mesofit::fullfield {
namespace {

/// The plane through some displacements, about a centre.
class PlaneSums {
 public:
  /// `offset` is in sides of a patch.
  void add(const Eigen::Vector2d& offset, const Eigen::Vector2d& moved) {
    const Eigen::Vector3d terms(1, offset.x(), offset.y());
    normal_ += terms * terms.transpose();
    sums_ += terms * moved.transpose();
  }

  [[nodiscard]] double count() const { return normal_(0, 0); }
  [[nodiscard]] double eccentricity() const { return normal_.col(0).tail<2>().norm() / count(); }
  /// A slope that the points leave open is zero.
  [[nodiscard]] Eigen::Vector2d at_centre() const {
    const Eigen::Matrix3d firm = normal_ + Eigen::Matrix3d(Eigen::Vector3d(0, 1e-8, 1e-8).asDiagonal()) * count();
    return firm.inverse().row(0) * sums_;
  }

 private:
  Eigen::Matrix3d normal_ = Eigen::Matrix3d::Zero();
  Eigen::Matrix<double, 3, 2> sums_ = Eigen::Matrix<double, 3, 2>::Zero();
};

Eigen::Vector2d as_vector(const Place& place) {
  return {place[0], place[1]};
}

}  // namespace

std::vector<Place> places_of(std::span<const MeasuredPoint> points) {
  std::vector<Place> places(points.size());
  std::ranges::transform(points, places.begin(), [](const MeasuredPoint& point) {
    return Place{point.at.x(), point.at.y()};
  });
  return places;
}

double spacing_of(std::span<const Place> places) {
  constexpr std::size_t probes = 100;
  std::vector<double> distances;
  for (std::size_t probe = 0; probe < places.size(); probe += places.size() / probes + 1) {
    double nearest = HUGE_VAL;
    for (const Place& other : places) {
      const double squared = (as_vector(other) - as_vector(places[probe])).squaredNorm();
      nearest = squared > 0 ? std::min(nearest, squared) : nearest;
    }
    distances.push_back(std::isfinite(nearest) ? std::sqrt(nearest) : 0);
  }
  return distances.empty() ? 0 : median_of(distances);
}

Patches::Patches(std::span<const Place> places, int count) {
  constexpr double surplus = 1.2;
  const double spacing = spacing_of(places);
  const Place low = mesh::bounds_of(places)[0];
  corner_ = {low[0] - spacing / 2, low[1] - spacing / 2};
  for (double points = std::floor(std::sqrt(std::max(1.0, static_cast<double>(places.size()) / count)));
       numbers_.empty() || static_cast<double>(numbers_.size()) > std::max(4.0, surplus * count);
       points = std::ceil(1.05 * points)) {
    side_ = points * spacing;
    numbers_.clear();
    for (const Place& place : places) {
      numbers_.try_emplace(square_of(place), static_cast<int>(numbers_.size()));
    }
  }
  members_.resize(numbers_.size());
  centres_.resize(numbers_.size());
  for (const Place& place : places) {
    members_[numbers_.at(square_of(place))].push_back(place);
  }
  for (std::size_t patch = 0; patch < members_.size(); ++patch) {
    for (const Place& place : members_[patch]) {
      Eigen::Vector2d::Map(centres_[patch].data()) += as_vector(place) / members_[patch].size();
    }
  }
}

Patches::Square Patches::square_of(const Place& place) const {
  return {std::llrint(std::floor((place[0] - corner_[0]) / side_)),
          std::llrint(std::floor((place[1] - corner_[1]) / side_))};
}

Patches::Means Patches::means_of(std::span<const MeasuredPoint> points) const {
  constexpr double least_share = 0.8;
  constexpr double most_eccentricity = 0.1;
  std::vector<PlaneSums> planes(centres_.size());
  for (const auto& [at, moved] : points) {
    if (const auto patch = numbers_.find(square_of({at.x(), at.y()})); patch != numbers_.end()) {
      planes[patch->second].add((at - as_vector(centres_[patch->second])) / side_, moved);
    }
  }
  Means means(planes.size());
  for (std::size_t patch = 0; patch < means.size(); ++patch) {
    const PlaneSums& plane = planes[patch];
    if (plane.count() >= least_share * static_cast<double>(members_[patch].size()) &&
        plane.eccentricity() <= most_eccentricity) {
      means[patch] = plane.at_centre();
    }
  }
  return means;
}

std::optional<double> Patches::noise_in(const Means& means) const {
  constexpr std::size_t least_values = 20;
  constexpr double std_over_median = 1.4826;
  std::vector<double> misses;
  for (const auto& [square, patch] : numbers_) {
    PlaneSums around;
    double variance = 1 / static_cast<double>(members_[patch].size());
    for (const int way : {0, 1, 2, 3, 5, 6, 7, 8}) {
      const auto other = numbers_.find({square[0] + way % 3 - 1, square[1] + way / 3 - 1});
      if (other != numbers_.end() && means[other->second]) {
        around.add((as_vector(centres_[other->second]) - as_vector(centres_[patch])) / side_, *means[other->second]);
        variance += 1 / (64 * static_cast<double>(members_[other->second].size()));
      }
    }
    if (means[patch] && around.count() >= 7) {
      const Eigen::Vector2d miss = (*means[patch] - around.at_centre()).cwiseAbs() / std::sqrt(variance);
      misses.insert(misses.end(), miss.begin(), miss.end());
    }
  }
  return misses.size() < least_values ? std::nullopt : std::optional(std_over_median * median_of(misses));
}

}  // namespace mesofit::fullfield
