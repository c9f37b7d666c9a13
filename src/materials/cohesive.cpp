#include "materials/cohesive.hpp"

namespace mesofit::materials {
namespace {

struct CohesiveConstants {
  Lanes penalty;
  Lanes strength;
  Lanes fracture_energy;
  Lanes alpha;

  explicit CohesiveConstants(const Lanes* values)
      : penalty(values[0]), strength(values[1]), fracture_energy(values[2]), alpha(values[3]) {}
};

/// The history is the largest lambda beyond the elastic limit.
MESOFIT_VECTOR_KERNEL void respond_cohesively(const PointBlock& block) {
  const CohesiveConstants constants(block.constants);
  const Lanes& normal = block.strain[0];
  const Lanes& sliding = block.strain[1];
  const Lanes open = max(normal, 0);
  const Lanes alpha2 = constants.alpha * constants.alpha;
  const Lanes lambda = sqrt(open * open + alpha2 * sliding * sliding);

  const Lanes elastic_limit = constants.strength / constants.penalty;
  const LaneMask loading = lambda - elastic_limit > block.history[0];
  block.new_history[0] = select(loading, lambda - elastic_limit, block.history[0]);
  const Lanes largest = elastic_limit + block.new_history[0];
  const Lanes secant = *block.integrity * constants.strength / largest;

  const Lanes normal_stiffness = select(normal > 0, secant, constants.penalty);
  block.stress[0] = normal_stiffness * normal;
  block.stress[1] = secant * alpha2 * sliding;

  if (block.tangent != nullptr) {
    // On the plateau there is no stiffness along the gradient of lambda.
    const Lanes lost = select(loading, (1 - block.unloading_share) * secant / (largest * largest), 0);
    block.tangent[0] = normal_stiffness - lost * open * open;
    block.tangent[1] = block.tangent[2] = -lost * open * alpha2 * sliding;
    block.tangent[3] = secant * alpha2 - lost * alpha2 * sliding * alpha2 * sliding;
  }
}

class Cohesive final : public Law {
 public:
  explicit Cohesive(const LawSettings& settings)
      : constants_{settings.numbers.at("penalty"), settings.numbers.at("ft"), settings.numbers.at("Gf"),
                   settings.number_or("alpha", 1)} {}

  std::vector<double> constants() const override { return constants_; }
  int history_size() const override { return 1; }
  void respond(const PointBlock& block) const override { respond_cohesively(block); }

  void soften(const Lanes* values, const Lanes& /*band_width*/, const Lanes& kappa, Lanes& integrity) const override {
    const CohesiveConstants constants(values);
    integrity = exp(-constants.strength * kappa / constants.fracture_energy);
  }

 private:
  std::vector<double> constants_;
};

}  // namespace

LawType cohesive_law() {
  return {.name = "cohesive",
          .for_interfaces = true,
          .numbers = {{.key = "penalty", .meaning = "the penalty stiffness", .unit = "N/mm³"},
                      {.key = "ft", .meaning = "the tensile strength", .unit = "MPa"},
                      {.key = "Gf", .meaning = "the fracture energy", .unit = "N/mm"},
                      {.key = "alpha", .meaning = "the weight of sliding", .required = false}},
          .make = [](const LawSettings& settings, Analysis /*analysis*/) -> std::unique_ptr<Law> {
            return std::make_unique<Cohesive>(settings);
          }};
}

}  // namespace mesofit::materials
