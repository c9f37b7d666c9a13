#pragma once

#include <memory>

#include "core/model.hpp"
#include "models/point_driver.hpp"

namespace mesofit::models {

struct PointSetup {
  std::shared_ptr<const materials::Law> law;
  /// As materials::MaterialPoint has it.
  double length = 1;
  std::shared_ptr<const PointPath> path;
  PointOptions options;
};

/// A laboratory's test at one material point.
///
/// A run takes milliseconds, and a fit makes thousands. So a response has only the `kept` channels, unless the context
/// asks for fields.
class PointModel final : public Model {
 public:
  PointModel(Recipe<PointSetup> setup, std::vector<std::string> kept)
      : setup_(std::move(setup)), kept_(std::move(kept)) {}

  /// Those of point_channels, and `axial_displacement` and `damage`.
  [[nodiscard]] static std::vector<std::string> all_channel_names();

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override { return kept_; }
  [[nodiscard]] bool is_random() const override { return false; }
  [[nodiscard]] bool is_quick() const override { return true; }

 private:
  Recipe<PointSetup> setup_;
  std::vector<std::string> kept_;
};

}  // namespace mesofit::models
