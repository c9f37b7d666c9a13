#include "xfem/intensity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mesofit::xfem {
namespace {

using std::numbers::pi;

/// The shear modulus and Kolosov's constant.
struct TipMaterial {
  double mu = 0;
  double kappa = 0;

  TipMaterial(const Experiment& experiment, const Quadtree& tree, const Vec& place) {
    const Material& material = experiment.solids[tree.cell(tree.leaf_at(place)).region];
    const std::vector<double> constants = material.constants_at(place);
    const double nu = constants[1];
    mu = constants[0] / (2 + 2 * nu);
    kappa = material.law->analysis() == materials::Analysis::plane_strain ? 3 - 4 * nu : (3 - nu) / (1 + nu);
  }

  [[nodiscard]] double plane_modulus() const { return 8 * mu / (kappa + 1); }

  [[nodiscard]] Eigen::Matrix2d stress_of(const Eigen::Matrix2d& gradient) const {
    return mu * (gradient + gradient.transpose() +
                 (3 - kappa) / (kappa - 1) * gradient.trace() * Eigen::Matrix2d::Identity());
  }

  // The displacements for a unit factor are sqrt(r / 2 pi) / 2 mu times f, which is
  //   (kappa - cos t) (cos t/2, sin t/2)   or   ((kappa + 2 + cos t) sin t/2, -(kappa - 2 + cos t) cos t/2).
  [[nodiscard]] Eigen::Matrix2d unit_gradient(bool is_sliding, double radius, double angle) const {
    const Vec outward(std::cos(angle), std::sin(angle));
    const double s = std::sin(angle / 2);
    const double c = std::cos(angle / 2);
    const Vec factors =
        is_sliding ? Vec(kappa + 2 + outward.x(), 2 - kappa - outward.x()) : Vec::Constant(kappa - outward.x());
    const Vec factors_turn = outward.y() * Vec(is_sliding ? -1 : 1, 1);
    const Vec halves = is_sliding ? Vec(s, c) : Vec(c, s);
    const Vec halves_turn = (is_sliding ? Vec(c, -s) : Vec(-s, c)) / 2;
    const Vec f = factors.cwiseProduct(halves);
    const Vec f_turn = factors_turn.cwiseProduct(halves) + factors.cwiseProduct(halves_turn);
    return (f / 2 * outward.transpose() + f_turn * left_of(outward).transpose()) /
           (2 * mu * std::sqrt(2 * pi * radius));
  }
};

double room_around(const Layout& layout, const Tip& tip) {
  const Vec place = layout.cracks[tip.crack].last(tip.end).to;
  double room = layout.tree.distance_to_boundary(place);
  for (int number = 0; const Crack& crack : layout.cracks) {
    room = std::min(
        room, number++ == tip.crack ? (crack.last(1 - tip.end).to - place).norm() : crack.distance_to({place, place}));
  }
  return room;
}

}  // namespace

// K = E' / 8 sqrt(2 pi / r) times the jump. Seen from the other end, both its sign and the axes are reversed.
Intensity intensity_by_jumps(const Experiment& experiment, const Space& space, const NodalValues& values,
                             const Tip& tip, double length) {
  const Quadtree& tree = space.layout().tree;
  const Segment last = space.layout().cracks[tip.crack].last(tip.end);
  Vec sum = Vec::Zero();
  for (const double share : {0.125, 0.375, 0.625, 0.875}) {
    const double radius = share * std::min(length, last.length());
    const Vec place = last.to - radius * last.direction();
    if (const int cell = tree.leaf_at(place); cell >= 0) {
      const Space::Leaf& leaf = space.leaves()[space.leaf_number(tree, cell)];
      sum += std::sqrt(2 * pi / radius) * displacement_of(space.jumps_at(leaf, place, tip.crack, false), values);
    }
  }
  sum *= (2 * tip.end - 1) * TipMaterial(experiment, tree, last.to).plane_modulus() / 32;
  return {cross(last.direction(), sum), last.direction().dot(sum)};
}

// K = E' / 2 times the integral of (s' du/dx + s du'/dx - (s : e') x) . grad q, where the primed field is that of a
// unit factor, x points ahead, and q falls from 1 to 0.
std::optional<Intensity> intensity_by_integral(const Experiment& experiment, const Space& space,
                                               const NodalValues& values, const Tip& tip) {
  // The field is worst next to the tip, and the faces should be straight within the disc.
  constexpr double least_diameters = 2.5;
  constexpr double level_share = 0.4;
  const Layout& layout = space.layout();
  const Crack& crack = layout.cracks[tip.crack];
  const Segment last = crack.last(tip.end);
  const double diameter = layout.tree.finest_diameter_at(last.to);
  const double reach = std::min(std::clamp(last.length(), least_diameters * diameter, widest_integral * diameter),
                                room_around(layout, tip));
  if (reach < diameter) {
    return std::nullopt;
  }
  const TipMaterial material(experiment, layout.tree, last.to);
  Eigen::Matrix2d axes;
  axes << last.direction(), left_of(last.direction());
  Vec sums = Vec::Zero();
  for (const int cell : layout.tree.leaves_at({last.to, last.to}, reach)) {
    const Space::Leaf& leaf = space.leaves()[space.leaf_number(layout.tree, cell)];
    for (const Space::Piece& piece : leaf.pieces) {
      const Vec inside = middle_of(piece.outline);
      const int side = (2 * tip.end - 1) * crack.side_of(inside);
      for (const auto& [at, weight] : quadrature(piece.outline, true, last.to)) {
        const Vec local = axes.transpose() * (at - last.to);
        const double way = (local.norm() / reach - level_share) / (1 - level_share);
        if (way <= 0 || way >= 1) {
          continue;
        }
        const Vec slope = -30 * std::pow(way * (1 - way), 2) / (reach * (1 - level_share)) * local.normalized();
        // Behind the tip the field goes on to where a bent crack really is.
        const double angle =
            std::atan2(local.y(), local.x()) + (local.x() < 0 && local.y() * side < 0 ? 2 * pi * side : 0);
        const Eigen::Matrix2d gradient =
            axes.transpose() * gradient_of(space.functions_at(leaf, at, inside), values) * axes;
        const Eigen::Matrix2d stress = material.stress_of(gradient);
        for (const int mode : {0, 1}) {
          const Eigen::Matrix2d unit = material.unit_gradient(mode == 1, local.norm(), angle);
          const Vec flux = material.stress_of(unit) * gradient.col(0) + stress * unit.col(0) -
                           stress.cwiseProduct(unit).sum() * Vec::UnitX();
          sums[mode] += weight * flux.dot(slope);
        }
      }
    }
  }
  sums *= material.plane_modulus() / 2;
  return Intensity{sums[0], sums[1]};
}

double kink_of_stress(const Intensity& intensity) {
  const auto [opening, sliding] = intensity;
  return 2 * std::atan2(-2 * sliding, opening + std::sqrt(opening * opening + 8 * sliding * sliding));
}

// J1 and J2 are K_I^2 + K_II^2 and -2 K_I K_II, over E'.
double kink_of_energy(const Intensity& intensity) {
  const auto [opening, sliding] = intensity;
  return std::atan2(-2 * opening * sliding, opening * opening + sliding * sliding);
}

}  // namespace mesofit::xfem
