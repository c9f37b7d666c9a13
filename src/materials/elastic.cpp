#include "materials/elastic.hpp"

#include "materials/plane_elasticity.hpp"

namespace mesofit::materials {
namespace {

MESOFIT_VECTOR_KERNEL void respond_elastically(const PointBlock& block, Analysis analysis) {
  const PlaneElasticity elasticity(block.constants[0], block.constants[1], analysis);
  elasticity.write_stress(1, block.strain, block.stress);
  if (block.tangent != nullptr) {
    elasticity.write_stiffness(1, block.tangent);
  }
}

class Elastic final : public Law {
 public:
  Elastic(const LawSettings& settings, Analysis analysis)
      : constants_{settings.numbers.at("E"), settings.numbers.at("nu")}, analysis_(analysis) {}

  std::vector<double> constants() const override { return constants_; }
  int history_size() const override { return 0; }
  void respond(const PointBlock& block) const override { respond_elastically(block, analysis_); }

 private:
  std::vector<double> constants_;
  Analysis analysis_;
};

}  // namespace

std::vector<LawType::Number> elastic_constants() {
  return {{.key = "E", .meaning = "Young's modulus", .unit = "MPa"},
          {.key = "nu", .meaning = "Poisson's ratio", .above = -1, .below = 0.5}};
}

LawType elastic_law() {
  return {.name = "elastic",
          .numbers = elastic_constants(),
          .make = [](const LawSettings& settings, Analysis analysis) -> std::unique_ptr<Law> {
            return std::make_unique<Elastic>(settings, analysis);
          }};
}

}  // namespace mesofit::materials
