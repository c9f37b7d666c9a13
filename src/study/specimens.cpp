#include "study/specimens.hpp"

#include <fmt/format.h>

namespace mesofit::study {
namespace {

Recipe<models::FeSetup> read_prism(const Entry& entry, const std::optional<Entry>& window, Scope& scope) {
  entry.allow({"shape", "width", "height", "thickness", "test"});
  if (window) {
    window->refuse("only a beam can have a window", "leave it out");
  }
  return [width = scope.positive_number(entry.at("width")), height = scope.positive_number(entry.at("height")),
          compression = entry.at("test").one_of({"tension", "compression"}) ==
                        "compression"](std::span<const double> parameters) {
    return models::FeSetup{.specimen = mesh::Prism{width(parameters), height(parameters)}, .compression = compression};
  };
}

Recipe<models::FeSetup> read_beam(const Entry& entry, const std::optional<Entry>& window, Scope& scope) {
  entry.allow({"shape", "length", "depth", "thickness", "span", "notch", "notch_width", "load_width", "support_width"});
  if (const auto width = entry.find("notch_width"); width && !entry.find("notch")) {
    width->refuse("the beam has no notch", "give its depth under notch");
  }
  const Recipe<double> depth = scope.positive_number(entry.at("depth"));
  const auto or_share_of_depth = [&](const char* key, double share) -> Recipe<double> {
    if (const auto given = entry.find(key)) {
      return scope.positive_number(*given);
    }
    return [depth, share](std::span<const double> parameters) { return share * depth(parameters); };
  };
  return [depth, length = scope.positive_number(entry.at("length")), span = scope.positive_number(entry.at("span")),
          notch = scope.number_or(entry.find("notch"), 0), notch_width = or_share_of_depth("notch_width", 0.02),
          load_width = or_share_of_depth("load_width", 0.1), support_width = or_share_of_depth("support_width", 0.1),
          strip = window ? scope.positive_number(window->at("width")) : nullptr](std::span<const double> parameters) {
    return models::FeSetup{.specimen = mesh::Beam{.length = length(parameters),
                                                  .depth = depth(parameters),
                                                  .span = span(parameters),
                                                  .notch = notch(parameters),
                                                  .notch_width = notch_width(parameters),
                                                  .load_width = load_width(parameters),
                                                  .support_width = support_width(parameters),
                                                  .window = strip ? std::optional(strip(parameters)) : std::nullopt}};
  };
}

}  // namespace

Recipe<models::FeSetup> read_specimen(const Entry& specimen, const std::optional<Entry>& window, Scope& scope) {
  const auto read_shape = specimen.at("shape").one_of({"prism", "beam"}) == "prism" ? read_prism : read_beam;
  const Recipe<models::FeSetup> shape = read_shape(specimen, window, scope);
  return [shape, thickness = scope.positive_number(specimen.at("thickness")),
          where = specimen.where()](std::span<const double> parameters) {
    models::FeSetup setup = shape(parameters);
    setup.thickness = thickness(parameters);
    if (const auto problem = mesh::specimen_problem(setup.specimen)) {
      throw InputError(where, problem->cause, problem->remedy);
    }
    return setup;
  };
}

std::string describe_specimen(const models::FeSetup& setup) {
  if (const auto* beam = std::get_if<mesh::Beam>(&setup.specimen)) {
    return fmt::format("{}beam of {:g} x {:g} x {:g} mm in three-point bending", beam->notch > 0 ? "notched " : "",
                       beam->length, beam->depth, setup.thickness);
  }
  const auto& prism = std::get<mesh::Prism>(setup.specimen);
  return fmt::format("prism of {:g} x {:g} x {:g} mm in {}", prism.width, prism.height, setup.thickness,
                     setup.compression ? "compression" : "tension");
}

}  // namespace mesofit::study
