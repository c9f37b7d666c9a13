#pragma once

#include "core/model.hpp"
#include "fullfield/virtual_fields.hpp"
#include "models/fe_setup.hpp"

namespace mesofit::models {

/// The balance of measured displacements as a function of a law's constants. The first rank of a team does it alone.
class VirtualFieldsModel final : public Model {
 public:
  struct Setup {
    LawPointer law;
    double thickness = 1;
  };
  /// `frames` are the user's numbers of those that `fields` has.
  VirtualFieldsModel(fullfield::VirtualFields fields, std::vector<int> frames, Recipe<Setup> setup)
      : fields_(std::move(fields)), frames_(std::move(frames)), setup_(std::move(setup)) {}

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override { return {"frame", "displacement", "force"}; }
  [[nodiscard]] bool is_random() const override { return false; }

 private:
  fullfield::VirtualFields fields_;
  std::vector<int> frames_;
  Recipe<Setup> setup_;
};

}  // namespace mesofit::models
