#pragma once

#include <memory>

#include "models/fe_setup.hpp"
#include "models/test_rig.hpp"

namespace mesofit::models {

/// All of a test on the user's own mesh that may depend on the parameters.
struct MeshSetup {
  double thickness = 1;
  /// By the region's name. Regions of one material have the same pointer.
  std::map<std::string, LawPointer> laws;
  std::map<std::string, MaterialField> fields;
  std::vector<double> targets;
};

/// A finite-element simulation on the user's own mesh, with the user's supports, loads and gauges.
class MeshModel final : public Model {
 public:
  /// `rig` lacks what the set-up has, and the phases.
  MeshModel(TestRig rig, Recipe<MeshSetup> setup, std::span<const double> nominal);

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override;
  [[nodiscard]] bool is_random() const override { return is_random_; }

 private:
  TestRig rig_;
  Recipe<MeshSetup> setup_;
  bool is_random_;
};

}  // namespace mesofit::models
