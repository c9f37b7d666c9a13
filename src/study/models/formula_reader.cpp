#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "models/formula_model.hpp"
#include "study/models/model_reader.hpp"

namespace mesofit::study {

ModelReading read_formula_model(const Entry& experiment, const Entry& /*document*/, Scope& scope) {
  experiment.allow({"model", "channels", "curves", "weight", "role"});
  const Entry first_curve = experiment.at("curves").items()[0];
  const Entry x = first_curve.at("x");
  const std::vector<std::string> taken = scope.variables().names();
  if (!Expression::is_free_name(x.text()) || std::ranges::find(taken, x.text()) != taken.end()) {
    x.refuse(fmt::format("a formula cannot have \"{}\" as its variable", x.text()),
             "use a word that is not the name of a parameter or a function");
  }

  const Entry table = experiment.at("channels");
  std::vector<std::pair<std::string, Expression>> channels;
  for (const Entry& channel : table.members()) {
    if (channel.name() == x.text() || !Expression::is_free_name(channel.name())) {
      channel.refuse("a channel cannot have this name", "use letters, digits and _, and not the name of x");
    }
    channels.emplace_back(channel.name(), scope.expression(channel, {x.text()}));
  }
  if (channels.empty()) {
    table.refuse("there is no formula", R"(add one, such as channels = { stress = "E * strain" })");
  }
  table.flatten("channels", scope.settings());
  scope.settings()["x"] = x.text();

  return {.model = std::make_shared<models::FormulaModel>(x.text(), channels, scope.variables().constants),
          .description = fmt::format("formula for {} over {}", fmt::join(table.keys(), ", "), x.text()),
          .abscissa = x.text()};
}

}  // namespace mesofit::study
