#include "materials/learned.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

#include "materials/elastic.hpp"
#include "materials/learned_material.hpp"
#include "materials/tensor.hpp"

namespace mesofit::materials {
namespace {

using PlainTensor = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, axes::count>;
using PlainStiffness = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, axes::count, axes::count>;

/// As a strain: n n, for the direction n of the largest principal one.
PlainTensor largest_direction(const PlainTensor& strain) {
  if (strain.size() == 3) {
    const double radius = std::hypot(strain[0] - strain[1], strain[2]);
    const double cosine = radius > 0 ? (strain[0] - strain[1]) / radius : 1;
    return Eigen::Vector3d((1 + cosine) / 2, (1 - cosine) / 2, radius > 0 ? strain[2] / radius : 0);
  }
  const Eigen::Matrix3d tensor = Eigen::Matrix3d::NullaryExpr(
      [&](Eigen::Index i, Eigen::Index j) { return strain[axes::between[i][j]] / (i == j ? 1 : 2); });
  const Eigen::Vector3d n = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(tensor).eigenvectors().col(2);
  PlainTensor dyad = PlainTensor::Zero(axes::count);
  for (int entry = 0; entry < 9; ++entry) {
    dyad[axes::between[entry / 3][entry % 3]] += n[entry / 3] * n[entry % 3];
  }
  return dyad;
}

/// What is slow to find, on a grid of lengths and progress.
class LearnedTables {
 public:
  explicit LearnedTables(const LearnedMaterial& material) : material_(material) {
    constexpr int trials = 400;
    for (int row = 0; row < side; ++row) {
      const double length =
          material.lengths[0] * std::pow(material.lengths[1] / material.lengths[0], row / (side - 1.0));
      double highest = 0;
      for (int trial = 0; trial <= trials; ++trial) {
        const double progress = material.reach * std::pow(1.0 * trial / trials, 2);
        if (const double stress = material.envelope_stress(length, material.strain_at(progress, length))[0];
            stress > highest) {
          highest = stress;
          peaks_[row] = progress;
        }
      }
      for (int column = 0; column < side; ++column) {
        borders_[column][row] = material.border(material.reach * column / (side - 1), length);
      }
    }
  }

  [[nodiscard]] double strain_at_peak(double length) const {
    return material_.strain_at(between(peaks_, material_.envelope_inputs(0, length)[1] + 0.5), length);
  }

  /// That which puts this strain on the border to loading (8.3.1).
  [[nodiscard]] double history_strain(double strain, double length) const {
    const LearnedMaterial::Inputs inputs = material_.envelope_inputs(material_.progress_at(strain, length), length);
    Row borders;
    std::ranges::transform(borders_, borders.begin(), [&](const Row& row) { return between(row, inputs[1] + 0.5); });
    return material_.onset + (strain - material_.onset) / between(borders, inputs[0] / 4 + 0.5);
  }

 private:
  static constexpr int side = 5;
  using Row = std::array<double, side>;

  static double between(const Row& row, double share) {
    const int below = std::clamp(static_cast<int>(share * (side - 1)), 0, side - 2);
    return std::lerp(row[below], row[below + 1], share * (side - 1) - below);
  }

  const LearnedMaterial& material_;
  Row peaks_{};
  std::array<Row, side> borders_{};
};

class Learned final : public Law {
 public:
  Learned(const LawSettings& settings, Analysis analysis)
      : Law(analysis),
        material_(settings.learned),
        tables_(*material_),
        constants_{material_->modulus, settings.number_or("nu", 0.2),
                   std::sqrt(material_->lengths[0] * material_->lengths[1])},
        elastic_(elastic_law().make({.numbers = {{"E", constants_[0]}, {"nu", constants_[1]}}}, analysis)) {
    const int size = analysis == Analysis::spatial ? axes::count : 3;
    const std::array<Lanes, 2> constants{constants_[0], constants_[1]};
    Tensor zero{};
    std::vector<Lanes> tangent(size * size);
    elastic_->respond(
        {.constants = constants.data(), .strain = zero.data(), .stress = zero.data(), .tangent = tangent.data()});
    stiffness_ = PlainStiffness::NullaryExpr(size, size,
                                             [&](Eigen::Index i, Eigen::Index j) { return tangent[size * i + j][0]; });
  }

  std::vector<double> constants() const override { return constants_; }
  int history_size() const override { return direction + static_cast<int>(stiffness_.rows()); }
  std::optional<int> band_width_constant() const override { return length_constant; }
  double largest_element() const override { return material_->lengths[1]; }

  void respond(const PointBlock& block) const override {
    elastic_->respond(block);
    std::copy_n(block.history, history_size(), block.new_history);
    // No principal stress exceeds the norm.
    Lanes squares = 0;
    for (int i = 0; i < stiffness_.rows(); ++i) {
      squares += (is_shear(i) ? 2 : 1) * block.stress[i] * block.stress[i];
    }
    for (int lane = 0; lane < block.points; ++lane) {
      if (block.history[excess][lane] > 0 || (*block.integrity)[lane] < 1 ||
          squares[lane] > std::pow(material_->modulus * material_->onset, 2)) {
        respond_at(block, lane);
      }
    }
  }

  void soften(const Lanes* constants, const Lanes& /*band_width*/, const Lanes& kappa,
              Lanes& integrity) const override {
    integrity = 1;
    for (int lane = 0; lane < lane_count; ++lane) {
      const double length = constants[length_constant][lane];
      const double strain = material_->onset + kappa[lane];
      if (const double peak = kappa[lane] > 0 ? tables_.strain_at_peak(length) : HUGE_VAL; strain > peak) {
        integrity.set(lane, std::min(1.0, envelope_at(strain, length)[0] / envelope_at(peak, length)[0]));
      }
    }
  }

  Strays strays(const Lanes* constants, const Lanes* history, int lane) const override {
    constexpr double allowance = 1.1;
    const double length = constants[length_constant][lane];
    const double strain = material_->onset + history[excess][lane];
    const bool has_cracked = strain > 2 * tables_.strain_at_peak(length);
    const double progress = material_->progress_at(strain, length);
    const bool still_carries = envelope_at(material_->strain_at(material_->reach, length), length)[0] >
                               0.05 * material_->modulus * material_->onset;
    return {.length = has_cracked &&
                      (length * allowance < material_->lengths[0] || length > allowance * material_->lengths[1]),
            .strain = still_carries && progress > material_->reach + std::log(allowance),
            .compression = history[is_pressed][lane] > 0};
  }

 private:
  static constexpr int length_constant = 2;
  /// The history: how far the largest strain lies beyond the onset, 1 - w, and n n.
  enum { excess, lost, is_pressed, direction };

  std::array<double, 2> envelope_at(double strain, double length) const {
    return material_->envelope_stress(length, tables_.history_strain(strain, length));
  }

  struct Uniaxial {
    double stress;
    double slope;
    double secant;
  };

  /// Without the loss beyond the peak.
  Uniaxial along_crack(double strain, double largest, double length, const PointBlock& block) const {
    const double modulus = material_->modulus;
    if (largest <= material_->onset) {
      return {modulus * strain, modulus, modulus};
    }
    const double peak = tables_.strain_at_peak(length);
    const auto [top, rise] = envelope_at(std::min(largest, peak), length);
    if (strain == largest && block.tangent == nullptr) {
      return {top, 0, top / largest};
    }
    const auto [relief, relief_slope] =
        material_->relief(length, tables_.history_strain(largest, length), largest - strain);
    const double unloading = top * std::max(relief_slope, 0.1 / largest);
    const double loading = largest < peak ? std::max(rise, 0.0) : 0;
    return {top * (1 - relief), strain < largest ? unloading : std::lerp(loading, unloading, block.unloading_share),
            top / largest};
  }

  void respond_at(const PointBlock& block, int lane) const {
    // In onset stresses. Concrete is not linear under so much.
    constexpr double most_pressure = 10;
    const Eigen::Index size = stiffness_.rows();
    const double modulus = material_->modulus;
    const auto of_lane = [&](const Lanes* values) {
      return PlainTensor(PlainTensor::NullaryExpr(size, [&](Eigen::Index i) { return values[i][lane]; }));
    };
    const PlainTensor strain = of_lane(block.strain);
    const PlainTensor elastic = of_lane(block.stress);
    const PlainTensor principal = largest_direction(strain);
    const PlainTensor dyad = block.history[excess][lane] > 0 ? of_lane(block.history + direction) : principal;
    const double kept = 1 - block.history[lost][lane];
    const PlainTensor pull = stiffness_.lazyProduct(dyad);
    const PlainTensor gauge = PlainTensor::NullaryExpr(size, [&](Eigen::Index i) {
      return std::lerp(dyad[i] / (is_shear(static_cast<int>(i)) ? 2 : 1), pull[i] / modulus, kept);
    });
    const double across = gauge.dot(strain);
    const double before = material_->onset + block.history[excess][lane];
    const double largest = std::max(before, across);
    const Uniaxial own = along_crack(across, largest, block.constants[length_constant][lane], block);

    const double integrity = (*block.integrity)[lane];
    const PlainTensor relaxed = pull / dyad.dot(pull);
    const PlainTensor way = gauge / dyad.dot(gauge);
    const PlainTensor stress = integrity * (kept * (elastic - dyad.dot(elastic) * relaxed) + own.stress * way);
    for (Eigen::Index i = 0; i < size; ++i) {
      block.stress[i].set(lane, stress[i]);
      block.new_history[direction + i].set(lane, (principal.dot(elastic) > modulus * before ? principal : dyad)[i]);
      for (Eigen::Index j = 0; j < size && block.tangent != nullptr; ++j) {
        block.tangent[size * i + j].set(
            lane, integrity * (kept * (stiffness_(i, j) - relaxed[i] * pull[j]) + own.slope * way[i] * gauge[j]));
      }
    }
    block.new_history[excess].set(lane, across > before ? across - material_->onset : block.history[excess][lane]);
    block.new_history[lost].set(lane, 1 - std::min(1.0, own.secant / modulus));
    const bool is_too_deep = before > material_->onset && own.stress < 0 && largest - across > 1.5 * material_->depth &&
                             integrity * own.stress < -modulus * material_->onset;
    if (is_too_deep || largest_direction(-strain).dot(stress) < -most_pressure * modulus * material_->onset) {
      block.new_history[is_pressed].set(lane, 1);
    }
  }

  std::shared_ptr<const LearnedMaterial> material_;
  LearnedTables tables_;
  std::vector<double> constants_;
  std::unique_ptr<Law> elastic_;
  PlainStiffness stiffness_;
};

}  // namespace

LawType learned_law() {
  LawType::Number nu = elastic_constants()[1];
  nu.required = nu.may_vary = false;
  return {.name = "learned",
          .is_learned = true,
          .numbers = {nu},
          .make = [](const LawSettings& settings, Analysis analysis) -> std::unique_ptr<Law> {
            return std::make_unique<Learned>(settings, analysis);
          }};
}

}  // namespace mesofit::materials
