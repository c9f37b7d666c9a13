#include "materials/microplane_update.hpp"

#include <bit>

#include "materials/microplane_rule.hpp"

namespace mesofit::materials {
namespace {

using MicroplaneNumbers = std::array<double, sizeof(MicroplaneConstants) / sizeof(double)>;
using Components = std::array<double, axes::count>;

/// These entries of the history have a lane for each point. Then come one point's planes after another's, in groups.
namespace kept {
enum { kappa, strain, volumetric_stress = strain + axes::count, planes };
}

/// A group's entries: the three stresses, and if cracks close, whether a plane has cracked.
int entries_of_group(const MicroplaneForm& form) {
  return form.closes_cracks ? 4 : 3;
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

Lanes projected(const Tensor& tensor, const Components& strain) {
  Lanes sum = tensor[0] * strain[0];
  for (int i = 1; i < axes::count; ++i) {
    sum += tensor[i] * strain[i];
  }
  return sum;
}

double mean_normal(const Components& tensor) {
  return (tensor[axes::xx] + tensor[axes::yy] + tensor[axes::zz]) * (1.0 / 3);
}

/// A step at one point.
template <class Number>
class MicroplaneStep {
 public:
  MicroplaneStep(const PointBlock& block, int lane, const MicroplaneConstants& constants, const MicroplaneForm& form)
      : c_(constants),
        form_(form),
        bounds_(constants, form),
        old_stress_(block.history[kept::volumetric_stress][lane]) {
    for (int i = 0; i < axes::count; ++i) {
      strain_[i] = block.strain[i][lane];
      change_[i] = strain_[i] - block.history[kept::strain + i][lane];
    }
    volumetric_ = as_variable<Number>(mean_normal(strain_), by::volumetric);
    volumetric_change_ = as_variable<Number>(mean_normal(change_), by::volumetric);
    const auto crushing = bounds_.crushing(volumetric_);
    const Number trial = old_stress_ + volumetric_modulus(crushing.slope) * volumetric_change_;
    volumetric_stress_ = min(max(trial, -crushing.stress), bounds_.expansion(volumetric_));
  }

  /// Before it is limited by the mean of the normal stresses.
  [[nodiscard]] const Number& volumetric_stress() const { return volumetric_stress_; }

  /// The normal and the two shear stresses.
  std::array<Number, 3> stresses(const PlaneGroup& group, const Lanes* old, Lanes* next, Lanes& decay) const {
    const Number normal = normal_stress(group, old, next, decay);
    const Number limit = bounds_.friction(normal, volumetric_);
    std::array<Number, 2> shear;
    for (int i = 0; i < 2; ++i) {
      const Lanes change = projected(group.shear[i], change_);
      const Lanes modulus = form_.reduces_unloading
                                ? reduced_modulus(old[1 + i], projected(group.shear[i], strain_) - change, change)
                                : c_.deviatoric_modulus;
      shear[i] = old[1 + i] + modulus * as_variable<Number>(change, by::shear + i);
    }
    if (form_.bounds_resultant) {
      const Number share = min(limit / sqrt(shear[0] * shear[0] + shear[1] * shear[1] + 1e-100), 1);
      return {normal, share * shear[0], share * shear[1]};
    }
    return {normal, min(max(shear[0], -limit), limit), min(max(shear[1], -limit), limit)};
  }

 private:
  Number volumetric_modulus(const Number& slope_of_boundary) const {
    const double modulus = c_.volumetric_modulus;
    const double change = mean_normal(change_);
    const double old_strain = mean_normal(strain_) - change;
    if (!form_.reduces_unloading || old_stress_ * change >= 0) {
      return form_.stiffens_with_boundary ? max(slope_of_boundary, modulus) : modulus;
    }
    if (old_stress_ * old_strain <= 0) {
      return modulus;
    }
    return old_stress_ > 0 ? std::min(old_stress_ / old_strain, modulus)
                           : modulus * c_.unloading_strain / (c_.unloading_strain - old_strain) +
                                 old_stress_ * old_strain / (c_.unloading_strain * c_.unloading_factor);
  }

  Lanes reduced_modulus(const Lanes& old_stress, const Lanes& old_strain, const Lanes& change) const {
    const Lanes modulus = c_.deviatoric_modulus;
    const LaneMask is_reduced = (old_stress * change < 0) & (old_stress * old_strain > 0);
    return select(is_reduced, modulus + c_.secant_share * min(old_stress / old_strain - modulus, 0), modulus);
  }

  Number normal_stress(const PlaneGroup& group, const Lanes* old, Lanes* next, Lanes& decay) const {
    const auto strain = as_variable<Number>(projected(group.normal, strain_), by::normal);
    const Number deviatoric = strain - volumetric_;
    const Number change = as_variable<Number>(projected(group.normal, change_), by::normal) - volumetric_change_;
    const Lanes old_deviatoric = old[0] - old_stress_;
    const Lanes modulus =
        form_.reduces_unloading
            ? reduced_modulus(old_deviatoric, value_of(deviatoric) - value_of(change), value_of(change))
            : c_.deviatoric_modulus;
    const Number trial = old_deviatoric + modulus * change;
    const Number limit = bounds_.deviatoric(value_of(trial) > 0, deviatoric, volumetric_);
    const Number uncracked = volumetric_stress_ + min(max(trial, -limit), limit);
    const Number strength = bounds_.normal(strain, volumetric_, old_stress_, decay);
    const Number stress = min(uncracked, strength);
    if (!form_.closes_cracks) {
      return stress;
    }
    next[3] = select(value_of(uncracked) > value_of(strength), Lanes(1), old[3]);
    return select((old[3] > 0) & (value_of(strain) > 0), max(stress, 0), stress);
  }

  const MicroplaneConstants& c_;
  const MicroplaneForm& form_;
  MicroplaneBounds bounds_;
  double old_stress_;
  Components strain_;
  Components change_;
  Number volumetric_;
  Number volumetric_change_;
  Number volumetric_stress_;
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
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = block.constants[i][lane];
  }
  const auto constants = std::bit_cast<MicroplaneConstants>(numbers);
  const MicroplaneStep<Number> step(block, lane, constants, form);

  Tensor sums{};
  std::array<Tensor, has_tangent ? axes::count : 0> slope_sums{};
  Lanes decay = block.history[kept::kappa][lane];
  std::size_t entry = kept::planes + lane * rule.size() * entries_of_group(form);
  for (const PlaneGroup& group : rule) {
    const std::array<Number, 3> stresses =
        step.stresses(group, block.history + entry, block.new_history + entry, decay);
    for (int k = 0; k < 3; ++k) {
      block.new_history[entry + k] = value_of(stresses[k]);
      const Lanes weighted = group.weight * value_of(stresses[k]);
      for (int i = 0; i < axes::count; ++i) {
        sums[i] += weighted * (k == 0 ? group.normal : group.shear[k - 1])[i];
      }
    }
    if constexpr (has_tangent) {
      add_slopes(group, stresses, slope_sums);
    }
    entry += entries_of_group(form);
  }

  const Components tensor = over_sphere(sums);
  const double mean = std::min(mean_normal(tensor), value_of(step.volumetric_stress())[0]);
  write_with_mean(tensor, mean, lane, 1, block.stress);
  block.new_history[kept::volumetric_stress].set(lane, mean);
  block.new_history[kept::kappa].set(lane, decay.largest());
  if constexpr (has_tangent) {
    const bool is_limited = mean < step.volumetric_stress().value[0];
    for (int j = 0; j < axes::count; ++j) {
      const Components column = over_sphere(slope_sums[j]);
      const double own = is_shear(j) ? 0 : step.volumetric_stress().slopes[by::volumetric][0] / 3;
      write_with_mean(column, is_limited ? mean_normal(column) : own, lane, axes::count, block.tangent + j);
    }
  }
}

MESOFIT_VECTOR_KERNEL void stress_kernel(const PointBlock& block, const MicroplaneForm form,
                                         std::span<const PlaneGroup> rule) {
  for (int lane = 0; lane < block.points; ++lane) {
    update_point<Lanes>(block, lane, form, rule);
  }
}

MESOFIT_VECTOR_KERNEL void tangent_kernel(const PointBlock& block, const MicroplaneForm form,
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
  block.tangent == nullptr ? stress_kernel(block, form, rule) : tangent_kernel(block, form, rule);
  std::copy_n(block.strain, axes::count, block.new_history + kept::strain);
}

}  // namespace mesofit::materials
