#pragma once

#include "models/fe_setup.hpp"
#include "models/test_rig.hpp"

namespace mesofit::models {

/// A bar in tension whose middle is thinner, so that it breaks there (Unger 2009, 8.6).
struct BarSetup {
  double length = 0;
  double area = 0;
  double weak_length = 0;
  /// The share of the area that the middle lacks.
  double weakening = 0;
  /// The middle and each side are divided evenly into elements of this length at most.
  double element_size = 0;
  /// One for plane stress.
  LawPointer law;
  /// It has the loading, the fields' materials and the solver's settings.
  TestRig rig;
};

/// Linear bar elements with one point each, in uniaxial stress. Of a team only the first rank works.
class BarModel final : public Model {
 public:
  BarModel(Recipe<BarSetup> setup, bool is_random) : setup_(std::move(setup)), is_random_(is_random) {}

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override {
    return {"displacement", "strain", "force", "stress"};
  }
  [[nodiscard]] bool is_random() const override { return is_random_; }

 private:
  Recipe<BarSetup> setup_;
  bool is_random_;
};

}  // namespace mesofit::models
