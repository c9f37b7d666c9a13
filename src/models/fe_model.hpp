#pragma once

#include "core/model.hpp"
#include "models/fe_setup.hpp"
#include "models/test_rig.hpp"

namespace mesofit::models {

/// A finite-element simulation of a laboratory test: aggregates, mesh, random fields, partition, solve, channels.
class FeModel final : public Model {
 public:
  /// Raise it with a change to packing, meshing, laws or solver that moves all curves by more than the solver's
  /// accuracy; one that moves only some is a study::Correction. Stored samples of another revision are kept, but not
  /// mixed with new ones. Every model that runs a law records it, at a point and in a balance of virtual fields too.
  static constexpr int revision = 1;

  /// The kind of specimen, aggregates and fields must be the same for all parameters as for `nominal`.
  FeModel(Recipe<FeSetup> setup, std::span<const double> nominal, Surfaces surfaces = {});

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override { return channel_names_; }
  [[nodiscard]] bool is_random() const override { return is_random_; }

  [[nodiscard]] FeSetup setup(std::span<const double> parameters) const { return setup_(parameters); }

 private:
  Recipe<FeSetup> setup_;
  Surfaces surfaces_;
  std::vector<std::string> channel_names_;
  bool is_random_ = false;
};

}  // namespace mesofit::models
