#include "materials/microplane_update.hpp"

#include <bit>

#include "materials/microplane_rule.hpp"

namespace mesofit::materials {
namespace {

using MicroplaneNumbers = std::array<double, sizeof(MicroplaneConstants) / sizeof(double)>;
using Components = std::array<double, axes::count>;

/// These entries of the history have a lane for each point. Then come one point's planes after another's, entry by
/// entry.
namespace kept {
enum { kappa, strain, volumetric_stress = strain + axes::count, planes };
}

/// A group's entries. Whether a plane has cracked is kept only if cracks close.
namespace of_plane {
enum { normal_stress, shear_stress, normal_strain = shear_stress + 2, has_cracked };
}

int entries_of_group(const MicroplaneForm& form) {
  return of_plane::has_cracked + (form.closes_cracks ? 1 : 0);
}

/// The variables of a plane's tangent are its strains.
namespace by {
enum { normal, shear, volumetric = shear + 2, count };
}
using PlaneDual = Dual<Lanes, by::count>;

template <class Number>
Number as_variable(const Lanes& value, int index) {
  if constexpr (std::is_same_v<Number, Lanes>) {
    return value;
  } else {
    return Number::variable(value, index);
  }
}

Lanes projected(const Tensor& tensor, const Tensor& strain) {
  return tensor[0] * strain[0] + tensor[1] * strain[1] + tensor[2] * strain[2] + tensor[3] * strain[3] +
         tensor[4] * strain[4] + tensor[5] * strain[5];
}

double mean_normal(const Components& tensor) {
  return (tensor[axes::xx] + tensor[axes::yy] + tensor[axes::zz]) * (1.0 / 3);
}

/// A step at one point. Each of its parts is a loop over all groups: a processor overlaps short rounds, but would wait
/// for one long chain of divisions after another.
template <class Number>
class MicroplaneStep {
 public:
  MicroplaneStep(const PointBlock& block, int lane, const MicroplaneConstants& constants, const MicroplaneForm& form,
                 std::span<const PlaneGroup> rule)
      : c_(constants),
        form_(form),
        bounds_(constants, form),
        rule_(rule),
        groups_(rule.size()),
        old_stress_(block.history[kept::volumetric_stress][lane]),
        old_(block.history + kept::planes + lane * rule.size() * entries_of_group(form)),
        next_(block.new_history + (old_ - block.history)),
        decay_(block.history[kept::kappa][lane]) {
    for (int i = 0; i < axes::count; ++i) {
      strain_[i] = block.strain[i][lane];
      old_strain_[i] = block.history[kept::strain + i][lane];
      change_[i] = strain_[i] - old_strain_[i];
    }
    volumetric_ = as_variable<Number>(trace(strain_) * (1.0 / 3), by::volumetric);
    volumetric_change_ = as_variable<Number>(trace(change_) * (1.0 / 3), by::volumetric);
    bound_volumetric();

#pragma GCC unroll 7
    for (std::size_t g = 0; g < groups_; ++g) {
      normal_strain_[g] = as_variable<Number>(projected(rule_[g].normal, strain_), by::normal);
    }
    bound_deviatoric();
    bound_normal();
    bound_shear();
  }

  /// Before it is limited by the mean of the normal stresses.
  [[nodiscard]] const Number& volumetric_stress() const {
    return volumetric_stress_;
  }
  /// The normal and the two shear stresses.
  [[nodiscard]] const std::array<Number, 3>& stresses(std::size_t group) const {
    return stresses_[group];
  }
  [[nodiscard]] double kappa() const {
    return decay_.largest();
  }

 private:
  static constexpr int most_groups = 28 / lane_count;

  const Lanes& old(int entry, std::size_t group) const {
    return old_[entry * groups_ + group];
  }
  Lanes& next(int entry, std::size_t group) const {
    return next_[entry * groups_ + group];
  }

  void settle(int entry, std::size_t group, const Number& stress) {
    stresses_[group][entry] = stress;
    next(entry, group).values = value_of(stress).values;
  }

  void bound_volumetric() {
    volumetric_stress_ = old_stress_ + volumetric_modulus() * volumetric_change_;
    if (const double trial = value_of(volumetric_stress_)[0]; trial > 0) {
      volumetric_stress_ = min(volumetric_stress_, bounds_.expansion(volumetric_));
    } else if (-trial > bounds_.least_crushing(value_of(volumetric_)[0])) {
      volumetric_stress_ = max(volumetric_stress_, -bounds_.crushing(volumetric_).stress);
    }
  }

  Number volumetric_modulus() const {
    const double modulus = c_.volumetric_modulus;
    const double change = value_of(volumetric_change_)[0];
    const double old_strain = trace(old_strain_)[0] / 3;
    if (!form_.reduces_unloading || old_stress_ * change >= 0) {
      return form_.stiffens_with_boundary ? max(bounds_.crushing(volumetric_).slope, modulus) : modulus;
    }
    if (old_stress_ * old_strain <= 0) {
      return modulus;
    }
    return old_stress_ > 0 ? std::min(old_stress_ / old_strain, modulus)
                           : modulus * c_.unloading_strain / (c_.unloading_strain - old_strain) +
                                 old_stress_ * old_strain / (c_.unloading_strain * c_.unloading_factor);
  }

  /// Of a deviatoric or a shear stress.
  Lanes modulus_for(const Lanes& old_stress, const Lanes& old_strain, const Lanes& change) const {
    const Lanes modulus = c_.deviatoric_modulus;
    if (!form_.reduces_unloading) {
      return modulus.values;
    }
    const Lanes secant = old_stress / old_strain;
    return select((old_stress * change < 0) & (secant > 0), modulus + c_.secant_share * min(secant - modulus, 0),
                  modulus);
  }

  void bound_deviatoric() {
#pragma GCC unroll 7
    for (std::size_t g = 0; g < groups_; ++g) {
      const Number strain = normal_strain_[g] - volumetric_;
      const Number change = normal_strain_[g] - old(of_plane::normal_strain, g) - volumetric_change_;
      next(of_plane::normal_strain, g) = value_of(normal_strain_[g]);
      const Lanes before = old(of_plane::normal_stress, g) - old_stress_;
      const Number trial =
          before +
          modulus_for(before, old(of_plane::normal_strain, g) - trace(old_strain_) * (1.0 / 3), value_of(change)) *
              change;
      const Number limit = bounds_.deviatoric(value_of(trial) > 0, strain, volumetric_);
      stresses_[g][0] = min(max(trial, -limit), limit);
    }
  }

  void bound_normal() {
#pragma GCC unroll 7
    for (std::size_t g = 0; g < groups_; ++g) {
      const Number strength = bounds_.normal(normal_strain_[g], volumetric_, old_stress_, decay_);
      const Number uncracked = volumetric_stress_ + stresses_[g][0];
      Number stress = min(uncracked, strength);
      if (form_.closes_cracks) {
        next(of_plane::has_cracked, g) =
            select(value_of(uncracked) > value_of(strength), Lanes(1), old(of_plane::has_cracked, g));
        stress =
            select((old(of_plane::has_cracked, g) > 0) & (value_of(normal_strain_[g]) > 0), max(stress, 0), stress);
      }
      settle(of_plane::normal_stress, g, stress);
    }
  }

  void bound_shear() {
#pragma GCC unroll 7
    for (std::size_t g = 0; g < groups_; ++g) {
      const auto trial = [&](int i) {
        const Lanes change = projected(rule_[g].shear[i], change_);
        const Lanes modulus =
            modulus_for(old(of_plane::shear_stress + i, g), projected(rule_[g].shear[i], old_strain_), change);
        return old(of_plane::shear_stress + i, g) + modulus * as_variable<Number>(change, by::shear + i);
      };
      const Number limit = bounds_.friction(stresses_[g][0], volumetric_);
      const Number first = trial(0);
      const Number second = trial(1);
      if (form_.bounds_resultant) {
        const Number share = min(limit / sqrt(first * first + second * second + 1e-100), 1);
        settle(of_plane::shear_stress, g, share * first);
        settle(of_plane::shear_stress + 1, g, share * second);
      } else {
        settle(of_plane::shear_stress, g, min(max(first, -limit), limit));
        settle(of_plane::shear_stress + 1, g, min(max(second, -limit), limit));
      }
    }
  }

  const MicroplaneConstants& c_;
  const MicroplaneForm& form_;
  MicroplaneBounds bounds_;
  std::span<const PlaneGroup> rule_;
  std::size_t groups_;
  double old_stress_;
  const Lanes* old_;
  Lanes* next_;
  Lanes decay_;
  /// The same in all lanes.
  Tensor strain_;
  Tensor old_strain_;
  Tensor change_;
  Number volumetric_;
  Number volumetric_change_;
  Number volumetric_stress_;
  std::array<Number, most_groups> normal_strain_;
  std::array<std::array<Number, 3>, most_groups> stresses_;
};

/// Adds the slopes of the planes' weighted sum: a tensor for each component of the strain.
void add_slopes(const PlaneGroup& group, const std::array<PlaneDual, 3>& stresses,
                std::array<Tensor, axes::count>& sums) {
  for (int j = 0; j < axes::count; ++j) {
    std::array<Lanes, 3> slopes;
    for (int k = 0; k < 3; ++k) {
      const auto& s = stresses[k].slopes;
      slopes[k] = group.weight * (s[by::normal] * group.normal[j] + s[by::shear] * group.shear[0][j] +
                                  s[by::shear + 1] * group.shear[1][j] + (is_shear(j) ? 0 : s[by::volumetric] / 3));
    }
    for (int i = 0; i < axes::count; ++i) {
      sums[j][i] += slopes[0] * group.normal[i] + slopes[1] * group.shear[0][i] + slopes[2] * group.shear[1][i];
    }
  }
}

/// 6 times the sum over the planes. Its deviator is the stress's, and its mean that of the normal stresses.
Components over_sphere(const Tensor& sums) {
  Components tensor;
  for (int i = 0; i < axes::count; ++i) {
    tensor[i] = 6 * sums[i].sum();
  }
  return tensor;
}

void write_with_mean(const Components& tensor, double mean, int lane, int stride, Lanes* entries) {
  const double shift = mean - mean_normal(tensor);
  for (int i = 0; i < axes::count; ++i) {
    entries[stride * i].set(lane, is_shear(i) ? tensor[i] : tensor[i] + shift);
  }
}

template <class Number>
void update_point(const PointBlock& block, int lane, const MicroplaneForm& form, std::span<const PlaneGroup> rule) {
  constexpr bool has_tangent = std::is_same_v<Number, PlaneDual>;
  MicroplaneNumbers numbers;
#pragma GCC unroll 64
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = block.constants[i][lane];
  }
  const auto constants = std::bit_cast<MicroplaneConstants>(numbers);
  const MicroplaneStep<Number> step(block, lane, constants, form, rule);

  Tensor sums{};
  std::array<Tensor, has_tangent ? axes::count : 0> slope_sums{};
  const std::size_t groups = rule.size();
#pragma GCC unroll 7
  for (std::size_t g = 0; g < groups; ++g) {
    const PlaneGroup& group = rule[g];
    const std::array<Number, 3>& stresses = step.stresses(g);
    const Lanes normal = group.weight * value_of(stresses[0]);
    const Lanes first = group.weight * value_of(stresses[1]);
    const Lanes second = group.weight * value_of(stresses[2]);
    for (int i = 0; i < axes::count; ++i) {
      sums[i] += normal * group.normal[i] + first * group.shear[0][i] + second * group.shear[1][i];
    }
    if constexpr (has_tangent) {
      add_slopes(group, stresses, slope_sums);
    }
  }

  const Components tensor = over_sphere(sums);
  const double mean = std::min(mean_normal(tensor), value_of(step.volumetric_stress())[0]);
  write_with_mean(tensor, mean, lane, 1, block.stress);
  block.new_history[kept::volumetric_stress].set(lane, mean);
  block.new_history[kept::kappa].set(lane, step.kappa());
  if constexpr (has_tangent) {
    const bool is_limited = mean < step.volumetric_stress().value[0];
    for (int j = 0; j < axes::count; ++j) {
      const Components column = over_sphere(slope_sums[j]);
      const double own = is_shear(j) ? 0 : step.volumetric_stress().slopes[by::volumetric][0] / 3;
      write_with_mean(column, is_limited ? mean_normal(column) : own, lane, axes::count, block.tangent + j);
    }
  }
}

constexpr std::array<MicroplaneForm, 4> usual_forms{{{28, Family::m4, Family::m4, Family::m4, Family::m4},
                                                     {21, Family::m4, Family::m4, Family::m4, Family::m4},
                                                     {28, Family::hrbm, Family::hrbm, Family::hrbm, Family::hrbm},
                                                     {21, Family::hrbm, Family::hrbm, Family::hrbm, Family::hrbm}}};

/// The usual forms are known while compiling, which takes all branches out of their loops.
template <MicroplaneForm Form>
[[gnu::always_inline]] inline void update_usual(const PointBlock& block, const PlaneGroup* rule) {
  for (int lane = 0; lane < block.points; ++lane) {
    update_point<Lanes>(block, lane, Form, {rule, (Form.planes + lane_count - 1) / lane_count});
  }
}

// For Clang, a kernel cannot be a template.
MESOFIT_VECTOR_KERNEL void first_usual_kernel(const PointBlock& block, const PlaneGroup* rule) {
  update_usual<usual_forms[0]>(block, rule);
}

MESOFIT_VECTOR_KERNEL void second_usual_kernel(const PointBlock& block, const PlaneGroup* rule) {
  update_usual<usual_forms[1]>(block, rule);
}

MESOFIT_VECTOR_KERNEL void third_usual_kernel(const PointBlock& block, const PlaneGroup* rule) {
  update_usual<usual_forms[2]>(block, rule);
}

MESOFIT_VECTOR_KERNEL void fourth_usual_kernel(const PointBlock& block, const PlaneGroup* rule) {
  update_usual<usual_forms[3]>(block, rule);
}

MESOFIT_VECTOR_KERNEL void general_kernel(const PointBlock& block, const MicroplaneForm& form,
                                          std::span<const PlaneGroup> rule) {
  for (int lane = 0; lane < block.points; ++lane) {
    update_point<Lanes>(block, lane, form, rule);
  }
}

MESOFIT_VECTOR_KERNEL void tangent_kernel(const PointBlock& block, const MicroplaneForm& form,
                                          std::span<const PlaneGroup> rule) {
  for (int lane = 0; lane < block.points; ++lane) {
    update_point<PlaneDual>(block, lane, form, rule);
  }
}

}  // namespace

std::vector<double> as_numbers(const MicroplaneConstants& constants) {
  const auto numbers = std::bit_cast<MicroplaneNumbers>(constants);
  return {numbers.begin(), numbers.end()};
}

int microplane_history_size(const MicroplaneForm& form) {
  return kept::planes + lane_count * static_cast<int>(microplane_rule(form.planes).size()) * entries_of_group(form);
}

void update_microplanes(const PointBlock& block, const MicroplaneForm& form) {
  const std::span<const PlaneGroup> rule = microplane_rule(form.planes);
  if (block.tangent != nullptr) {
    tangent_kernel(block, form, rule);
  } else if (form == usual_forms[0]) {
    first_usual_kernel(block, rule.data());
  } else if (form == usual_forms[1]) {
    second_usual_kernel(block, rule.data());
  } else if (form == usual_forms[2]) {
    third_usual_kernel(block, rule.data());
  } else if (form == usual_forms[3]) {
    fourth_usual_kernel(block, rule.data());
  } else {
    general_kernel(block, form, rule);
  }
  std::copy_n(block.strain, axes::count, block.new_history + kept::strain);
}

}  // namespace mesofit::materials
