#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "materials/microplane_rule.hpp"

namespace mesofit::test {

/// The core of M4 with its usual constants, as the formulas read: one plane after another.
class PlainMicroplane {
 public:
  using Six = std::array<double, 6>;

  PlainMicroplane(int planes, double modulus, double nu, double k1)
      : e_(modulus), ev_(modulus / (1 - 2 * nu)), ed_(modulus / (1 + nu)), k1_(k1), planes_(planes) {
    for (int index = 0; index < planes; ++index) {
      const materials::PlaneGroup& group = materials::microplane_rule(planes)[index / lane_count];
      const int lane = index % lane_count;
      planes_[index].weight = group.weight[lane];
      for (int i = 0; i < 6; ++i) {
        planes_[index].n[i] = group.normal[i][lane];
        planes_[index].m[i] = group.shear[0][i][lane];
        planes_[index].l[i] = group.shear[1][i][lane];
      }
    }
  }

  Six step_to(const Six& strain) {
    const auto positive = [](double x) { return std::max(x, 0.0); };
    const auto mean = [](const Six& a) { return (a[0] + a[1] + a[3]) / 3; };
    Six change;
    for (int i = 0; i < 6; ++i) {
      change[i] = strain[i] - strain_[i];
    }
    const double volumetric = mean(strain);
    const double trial = std::clamp(sv_ + ev_ * mean(change), -e_ * k1_ * 12 * std::exp(-volumetric / (k1_ * 38)),
                                    ev_ * k1_ * 0.23 / (1 + 0.8 / k1_ * positive(volumetric - k1_ * 0.23)));
    const double cohesion = ed_ * k1_ * 0.2 / (1 + 7000 * positive(volumetric));
    const double tail = k1_ * 4 + positive(-70 * sv_ / ev_);

    Six stress{};
    for (Plane& plane : planes_) {
      const double normal = dot(plane.n, strain);
      const double shortened = positive(volumetric - normal - k1_ * 8 * 1.3) / (k1_ * 50);
      const double lengthened = positive(normal - volumetric - k1_ * 2.5 * 1.3) / (k1_ * 50 * 0.14);
      const double deviatoric =
          std::clamp(plane.sn - sv_ + ed_ * (dot(plane.n, change) - mean(change)),
                     -e_ * k1_ * 8 / (1 + shortened * shortened), e_ * k1_ * 2.5 / (1 + lengthened * lengthened));
      plane.sn = std::min(trial + deviatoric, e_ * k1_ * 0.62 * std::exp(-positive(normal - k1_ * 0.62 * 2.76) / tail));
      const double pressed = 0.73 * positive(cohesion - plane.sn);
      const double friction = ed_ * k1_ * 110 * pressed / (ed_ * k1_ * 110 + pressed);
      plane.sm = std::clamp(plane.sm + ed_ * dot(plane.m, change), -friction, friction);
      plane.sl = std::clamp(plane.sl + ed_ * dot(plane.l, change), -friction, friction);
      for (int i = 0; i < 6; ++i) {
        stress[i] += 6 * plane.weight * (plane.sn * plane.n[i] + plane.sm * plane.m[i] + plane.sl * plane.l[i]);
      }
    }
    const double of_planes = mean(stress);
    sv_ = std::min(trial, of_planes);
    for (const int i : {0, 1, 3}) {
      stress[i] += sv_ - of_planes;
    }
    strain_ = strain;
    return stress;
  }

 private:
  struct Plane {
    Six n;
    Six m;
    Six l;
    double weight = 0;
    double sn = 0;
    double sm = 0;
    double sl = 0;
  };

  static double dot(const Six& a, const Six& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
  }

  double e_;
  double ev_;
  double ed_;
  double k1_;
  std::vector<Plane> planes_;
  Six strain_{};
  double sv_ = 0;
};

}  // namespace mesofit::test
