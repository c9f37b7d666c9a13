#include "materials/principal_return.hpp"

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace mesofit::materials {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

constexpr int most_return_iterations = 100;

struct Projection {
  Vector3d stress;
  Matrix3d tangent;
};

Matrix3d deviatoric_projector() {
  return Matrix3d::Identity() - Matrix3d::Constant(1.0 / 3);
}

double root_j2(const Vector3d& stress) {
  return (stress.array() - stress.mean()).matrix().norm() / std::numbers::sqrt2;
}

double rankine_excess(const Vector3d& stress, const Strengths<double>& strengths) {
  return stress.cwiseMax(0).norm() - strengths.tensile;
}

double cone_excess(const Vector3d& stress, const Strengths<double>& strengths) {
  return strengths.friction * stress.mean() + root_j2(stress) - strengths.cohesion;
}

Vector3d cone_normal(const Vector3d& stress, const Strengths<double>& strengths) {
  return strengths.friction / 3 + (stress.array() - stress.mean()) / (2 * root_j2(stress));
}

Matrix3d without_stiffness_along(const Matrix3d& stiffness, const Vector3d& normal) {
  const Vector3d along = stiffness * normal;
  return stiffness - along * along.transpose() / normal.dot(along);
}

/// Works with principal stresses in falling order.
class PrincipalProblem {
 public:
  PrincipalProblem(const std::array<double, 3>& trial, double lame, double shear, const Strengths<double>& strengths)
      : trial_(trial.data()), bulk_(lame + 2 * shear / 3), shear_(shear), strengths_(strengths) {}

  Projection elastic() const { return {trial_, Matrix3d::Constant(bulk_) + 2 * shear_ * deviatoric_projector()}; }

  /// With the multiplier mu, the flow rule is (compliance) s + mu <s> = (trial strain). That is linear once it is
  /// known which stresses are positive, and 1 / |<s>| is almost linear in mu.
  Projection onto_rankine() const {
    if (rankine_excess(trial_, strengths_) <= 0) {
      return elastic();
    }
    const Vector3d strain = strain_of(trial_);
    const double coupling = 1 / (9 * bulk_) - 1 / (6 * shear_);
    Projection result;
    Vector3d positive = (trial_.array() > 0).cast<double>();
    double mu = 0;
    for (int iteration = 0; iteration < most_return_iterations; ++iteration) {
      const Vector3d inverse = (1 / (2 * shear_) + mu * positive.array()).inverse();
      result.tangent = inverse.asDiagonal();
      result.tangent -= coupling / (1 + coupling * inverse.sum()) * inverse * inverse.transpose();
      result.stress = result.tangent * strain;
      const Vector3d tension = result.stress.cwiseMax(0);
      if ((tension - result.stress.cwiseProduct(positive)).norm() > 1e-13 * strengths_.tensile) {
        positive = (result.stress.array() > 0).cast<double>();
        continue;
      }
      const double excess = tension.norm() / strengths_.tensile - 1;
      if (std::abs(excess) < 1e-11) {
        break;
      }
      const double step = excess * tension.squaredNorm() / tension.dot(result.tangent * tension);
      mu = std::isfinite(step) ? std::max(mu + step, 0.1 * mu) : 0.5 * mu;
    }
    result.tangent = without_stiffness_along(result.tangent, result.stress.cwiseMax(0));
    return result;
  }

  /// The radial return, or the apex.
  Projection onto_cone() const {
    const double beta = strengths_.friction;
    const double flow = cone_excess(trial_, strengths_) / (shear_ + bulk_ * beta * beta);
    const double shrink = 1 - shear_ * flow / root_j2(trial_);
    if (!(shrink > 0)) {
      return {Vector3d::Constant(strengths_.cohesion / beta), Matrix3d::Zero()};
    }
    const Vector3d deviator = deviatoric_projector() * trial_;
    const Vector3d direction = deviator.normalized();
    const Matrix3d stiffness = Matrix3d::Constant(bulk_) + 2 * shear_ * shrink * deviatoric_projector() +
                               2 * shear_ * (1 - shrink) * direction * direction.transpose();
    return {shrink * deviator + Vector3d::Constant(trial_.mean() - bulk_ * beta * flow),
            without_stiffness_along(stiffness, cone_normal(trial_, strengths_))};
  }

  /// Both surfaces. Their intersection is a curve, so one bracketed root gives its closest point; unlike an iteration
  /// on active sets, that cannot cycle.
  Projection onto_edge() const {
    const auto slope = [this](double middle) {
      const Vector3d stress = on_edge(middle);
      return stress.cwiseMax(0).cross(cone_normal(stress, strengths_)).dot(strain_of(trial_ - stress));
    };
    // At its ends, the middle stress equals the lowest and the highest.
    const double beta = strengths_.friction / 3;
    const double lowest = (strengths_.tensile * (std::numbers::inv_sqrt3 + beta) - strengths_.cohesion) /
                          (std::numbers::inv_sqrt3 - 2 * beta);
    const double highest = strengths_.tensile / std::numbers::sqrt2;
    const double at_lowest = slope(lowest);
    const double at_highest = slope(highest);
    double middle = std::abs(at_lowest) < std::abs(at_highest) ? lowest : highest;
    if (at_lowest * at_highest < 0) {
      std::uintmax_t iterations = most_return_iterations;
      const auto is_narrow = [&](double a, double b) { return b - a < 1e-13 * (highest - lowest); };
      middle =
          boost::math::tools::toms748_solve(slope, lowest, highest, at_lowest, at_highest, is_narrow, iterations).first;
    }
    const Vector3d stress = on_edge(middle);

    // The stress can move only along the edge, against the compliance and the curvature of both surfaces.
    const Vector3d tension = stress.cwiseMax(0);
    const Vector3d normal = cone_normal(stress, strengths_);
    const Vector3d along = tension.cross(normal).normalized();
    const Vector3d plastic = strain_of(trial_ - stress);
    const double gamma = plastic[2] / normal[2];
    const double mu = (plastic[0] - gamma * normal[0]) / tension[0];
    const Vector3d deviator = deviatoric_projector() * along;
    const double radial = along.dot((deviatoric_projector() * stress).normalized());
    const double compliance = along.dot(strain_of(along)) +
                              gamma / (2 * root_j2(stress)) * (deviator.squaredNorm() - radial * radial) +
                              mu * (stress.array() > 0).select(along, 0).squaredNorm();
    return {stress, along * along.transpose() / compliance};
  }

 private:
  Vector3d strain_of(const Vector3d& stress) const {
    return deviatoric_projector() * stress / (2 * shear_) + Vector3d::Constant(stress.mean() / (3 * bulk_));
  }

  /// The stress on both surfaces that has this middle principal value. The lowest is negative if fc >= 2.5 ft.
  Vector3d on_edge(double middle) const {
    const double positive = std::max(middle, 0.0);
    const double first = std::sqrt(strengths_.tensile * strengths_.tensile - positive * positive);
    // With the lowest stress at d from the mean of the others,  d^2 / 3 + (first - middle)^2 / 4 = (h - beta d / 3)^2.
    const double mean = (first + middle) / 2;
    const double h = strengths_.cohesion - strengths_.friction * mean;
    const double a = 1.0 / 3 - strengths_.friction * strengths_.friction / 9;
    const double b = strengths_.friction * h / 3;
    const double c = (first - mean) * (first - mean) - h * h;
    return {first, middle, mean - (b + std::sqrt(b * b - a * c)) / a};
  }

  Vector3d trial_;
  double bulk_;
  double shear_;
  Strengths<double> strengths_;
};

}  // namespace

bool is_admissible(const std::array<double, 3>& stress, const Strengths<double>& strengths, YieldSurfaces surfaces) {
  const Vector3d values(stress.data());
  return !(surfaces.rankine && rankine_excess(values, strengths) > 0) &&
         !(surfaces.drucker_prager && cone_excess(values, strengths) > 0);
}

PrincipalReturn principal_return(const std::array<double, 3>& trial, double lame, double shear,
                                 const Strengths<double>& strengths, YieldSurfaces surfaces) {
  std::array order{0, 1, 2};
  std::ranges::sort(order, [&](int a, int b) { return trial[a] > trial[b]; });

  // The projection onto one surface is the answer if it satisfies the other; if neither does, both are active.
  const PrincipalProblem problem({trial[order[0]], trial[order[1]], trial[order[2]]}, lame, shear, strengths);
  Projection projection = surfaces.rankine ? problem.onto_rankine() : problem.elastic();
  if (surfaces.drucker_prager && cone_excess(projection.stress, strengths) > 0) {
    const bool trial_outside_cone = cone_excess(Vector3d(trial.data()), strengths) > 0;
    projection = trial_outside_cone ? problem.onto_cone() : problem.elastic();
    if (surfaces.rankine && rankine_excess(projection.stress, strengths) > 0) {
      projection = problem.onto_edge();
    }
  }

  PrincipalReturn result{};
  for (int i = 0; i < 3; ++i) {
    result.stress[order[i]] = projection.stress[i];
    for (int j = 0; j < 3; ++j) {
      result.tangent[order[i]][order[j]] = projection.tangent(i, j);
    }
  }
  return result;
}

}  // namespace mesofit::materials
