#include "models/crack_extent.hpp"

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mesofit::models {
namespace {

struct DamagedCell {
  mesh::CellType type;
  std::span<const int> corners;
  bool is_open = false;
};

std::vector<DamagedCell> damaged_cells(const fem::Problem& problem, std::span<const double> damage) {
  constexpr double least_damage = 0.01;
  std::vector<DamagedCell> cells;
  for (std::size_t index = 0; index < problem.laws.size(); ++index) {
    const mesh::CellGroup& region = problem.mesh.regions[index];
    const auto own = damage.subspan(problem.mesh.first_cell(index), region.size());
    const double cracked = damage_of_a_crack(*problem.laws[index]);
    for (int cell = 0; cell < region.size() && !mesh::is_interface(region.type); ++cell) {
      if (own[cell] > least_damage) {
        cells.push_back(
            {region.type, region.cell(cell).first(mesh::corners_per_cell(region.type)), own[cell] > cracked});
      }
    }
  }
  return cells;
}

Eigen::Vector3d place_of(const mesh::Mesh& mesh, int node) {
  return Eigen::Vector3d(mesh.nodes[node].data());
}

/// The gradient of the displacement that fits a cell's edges best, times a measure of its size.
Eigen::Matrix3d weighted_gradient(const mesh::Mesh& mesh, const DamagedCell& cell,
                                  std::span<const double> displacements) {
  const int dimension = mesh.dimension();
  Eigen::Matrix3d changes = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d squares = Eigen::Vector3d(0, 0, 3 - dimension).asDiagonal();
  for (const auto& [first, second] : mesh::edges_of(cell.type)) {
    const int from = cell.corners[first];
    const int to = cell.corners[second];
    const Eigen::Vector3d edge = place_of(mesh, to) - place_of(mesh, from);
    squares += edge * edge.transpose();
    for (int axis = 0; axis < dimension; ++axis) {
      changes.row(axis) += (displacements[dimension * to + axis] - displacements[dimension * from + axis]) * edge;
    }
  }
  return std::sqrt(squares.determinant()) * changes * squares.inverse();
}

/// By Gauss's theorem, the integral of the gradient over the damaged cells is that of u n^T over their outline. If the
/// two sides of a band move apart by d, it is d N^T, where N is the band's mean normal times its area, however the band
/// zigzags. So N is the dominant right singular vector of that integral.
std::optional<Eigen::Vector3d> crack_normal(const mesh::Mesh& mesh, std::span<const DamagedCell> cells,
                                            std::span<const double> displacements) {
  Eigen::Matrix3d integral = Eigen::Matrix3d::Zero();
  for (const DamagedCell& cell : cells) {
    integral += weighted_gradient(mesh, cell, displacements);
  }
  // Power iteration, by squaring the matrix.
  Eigen::Matrix3d power = integral.transpose() * integral;
  for (int squaring = 0; squaring < 8; ++squaring) {
    power = (power * power).normalized().eval();
  }
  Eigen::Index column = 0;
  power.diagonal().maxCoeff(&column);
  const Eigen::Vector3d normal = power.col(column).normalized();
  // The sides must open, and not slide or close: d lies within 60 degrees of N.
  const Eigen::Vector3d apart = integral * normal;
  return apart.dot(normal) > 0.5 * apart.norm() ? std::optional(normal) : std::nullopt;
}

/// A grid of pixels on the crack's plane, on which cells cast their shadows. A plane mesh needs one row only.
class Shadow {
 public:
  Shadow(const fem::Problem& problem, std::span<const DamagedCell> cells, const Eigen::Vector3d& normal)
      : problem_(problem), is_plane_(problem.mesh.dimension() == 2) {
    // In 3D the pixels follow the mesh's axes as far as they can, as the sides of most specimens do.
    Eigen::Index across = 2;
    if (!is_plane_) {
      normal.cwiseAbs().minCoeff(&across);
    }
    const Eigen::Vector3d along = normal.cross(Eigen::Vector3d::Unit(across)).normalized();
    projection_ << along.transpose(), along.cross(normal).transpose();
    for (const DamagedCell& cell : cells) {
      for (const int node : cell.corners) {
        box_.extend(projected(node));
      }
    }
    counts_ = is_plane_ ? Eigen::Array2i(200, 1) : Eigen::Array2i(40, 40);
    pixel_ = box_.sizes().array() / counts_.cast<double>();
    damaged_.setZero(counts_[0], counts_[1]);
    open_ = damaged_;
    for (const DamagedCell& cell : cells) {
      cast(cell);
    }
  }

  [[nodiscard]] CrackExtent extent() const {
    const Eigen::Array2d cells = box_.sizes().array() / mean_span_;
    return {damaged_.sum(), open_.sum(), is_plane_ ? cells[0] : cells.maxCoeff()};
  }

 private:
  [[nodiscard]] Eigen::Vector2d projected(int node) const { return projection_ * place_of(problem_.mesh, node); }

  /// A point lies within the convex hull of the corners unless they are all to one side of a line through it and one of
  /// them.
  static bool surround(std::span<const Eigen::Vector2d> corners, const Eigen::Vector2d& point) {
    return std::ranges::none_of(corners, [&](const Eigen::Vector2d& first) {
      const Eigen::Vector2d ray = first - point;
      return std::ranges::all_of(corners, [&](const Eigen::Vector2d& other) {
        const Eigen::Vector2d arm = other - point;
        const double turn = ray.x() * arm.y() - ray.y() * arm.x();
        return turn > 0 || (turn == 0 && ray.dot(arm) > 0);
      });
    });
  }

  [[nodiscard]] double area_of_pixel(const Eigen::Vector2d& centre, const DamagedCell& cell) const {
    if (!is_plane_) {
      return pixel_.prod();
    }
    if (!problem_.is_axisymmetric) {
      return pixel_[0] * problem_.thickness;
    }
    const int node = cell.corners[0];
    const double radius = problem_.mesh.nodes[node][0] + (centre.x() - projected(node).x()) * projection_(0, 0);
    return pixel_[0] * 2 * std::numbers::pi * std::abs(radius);
  }

  void cast(const DamagedCell& cell) {
    std::array<Eigen::Vector2d, 8> corners;
    Eigen::AlignedBox2d own;
    for (std::size_t corner = 0; corner < cell.corners.size(); ++corner) {
      own.extend(corners[corner] = projected(cell.corners[corner]));
    }
    mean_span_ += (own.sizes().array() - mean_span_) / ++cells_;

    // The first and the last pixel whose centre lies within the cell's own box.
    Eigen::Array2i first(0, 0);
    Eigen::Array2i last(0, 0);
    for (int axis = 0; axis < (is_plane_ ? 1 : 2); ++axis) {
      first[axis] = static_cast<int>(std::ceil((own.min()[axis] - box_.min()[axis]) / pixel_[axis] - 0.5));
      last[axis] = static_cast<int>(std::floor((own.max()[axis] - box_.min()[axis]) / pixel_[axis] - 0.5));
    }
    for (int i = first[0]; i <= last[0]; ++i) {
      for (int j = first[1]; j <= last[1]; ++j) {
        const Eigen::Vector2d centre = box_.min().array() + pixel_ * Eigen::Array2d(i + 0.5, j + 0.5);
        const bool is_known = (cell.is_open ? open_ : damaged_)(i, j) > 0;
        if (!is_known && (is_plane_ || surround(std::span(corners).first(cell.corners.size()), centre))) {
          damaged_(i, j) = area_of_pixel(centre, cell);
          open_(i, j) = cell.is_open ? damaged_(i, j) : 0;
        }
      }
    }
  }

  const fem::Problem& problem_;
  bool is_plane_;
  Eigen::Matrix<double, 2, 3> projection_;
  Eigen::AlignedBox2d box_;
  Eigen::Array2i counts_;
  Eigen::Array2d pixel_;
  /// The area of each pixel that lies in the shadow of such a cell, and else zero.
  Eigen::ArrayXXd damaged_;
  Eigen::ArrayXXd open_;
  /// Of the shadows of the cells so far, along both axes.
  Eigen::Array2d mean_span_ = Eigen::Array2d::Zero();
  int cells_ = 0;
};

}  // namespace

std::optional<CrackExtent> crack_extent(const fem::Problem& problem, const fem::Snapshot& state) {
  const std::vector<DamagedCell> cells = damaged_cells(problem, state.damage);
  const std::optional<Eigen::Vector3d> normal = crack_normal(problem.mesh, cells, state.displacements);
  if (!normal || (problem.is_axisymmetric && std::abs(normal->y()) < std::abs(normal->x()))) {
    return std::nullopt;
  }
  return Shadow(problem, cells, *normal).extent();
}

}  // namespace mesofit::models
