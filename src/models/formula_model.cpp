#include "models/formula_model.hpp"

#include <fmt/format.h>

#include <cmath>

namespace mesofit::models {

FormulaModel::FormulaModel(std::string abscissa, std::vector<std::pair<std::string, Expression>> channels,
                           std::vector<double> constants)
    : abscissa_(std::move(abscissa)), channels_(std::move(channels)), constants_(std::move(constants)) {}

Response FormulaModel::evaluate(std::span<const double> parameters, const Context& context) const {
  std::vector<double> variables(parameters.begin(), parameters.end());
  variables.insert(variables.end(), constants_.begin(), constants_.end());
  variables.emplace_back();

  Response response;
  response.channels.add(abscissa_, context.abscissae);
  for (const auto& [name, expression] : channels_) {
    std::vector<double> column;
    for (const double x : context.abscissae) {
      variables.back() = x;
      column.push_back(expression(variables));
      if (!std::isfinite(column.back())) {
        return {.failure = fmt::format("the formula for {} has no finite value at {} = {:.6g}", name, abscissa_, x)};
      }
    }
    response.channels.add(name, std::move(column));
  }
  return response;
}

std::vector<std::string> FormulaModel::channel_names() const {
  std::vector<std::string> names{abscissa_};
  for (const auto& [name, expression] : channels_) {
    names.push_back(name);
  }
  return names;
}

}  // namespace mesofit::models
