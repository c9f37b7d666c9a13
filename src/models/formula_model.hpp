#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/expression.hpp"
#include "core/model.hpp"

namespace mesofit::models {

/// Channels in closed form, evaluated at the x values that the context asks for.
class FormulaModel final : public Model {
 public:
  /// Each expression's variables are the parameters, then `constants`, then the channel `abscissa`.
  FormulaModel(std::string abscissa, std::vector<std::pair<std::string, Expression>> channels,
               std::vector<double> constants);

  [[nodiscard]] Response evaluate(std::span<const double> parameters, const Context& context) const override;
  [[nodiscard]] std::vector<std::string> channel_names() const override;
  [[nodiscard]] bool is_random() const override { return false; }
  [[nodiscard]] bool is_formula() const override { return true; }

 private:
  std::string abscissa_;
  std::vector<std::pair<std::string, Expression>> channels_;
  std::vector<double> constants_;
};

}  // namespace mesofit::models
