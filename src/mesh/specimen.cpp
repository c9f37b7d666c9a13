#include "mesh/specimen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>
#include <vector>

namespace mesofit::mesh {
namespace {

using mesostructure::Problem;
using mesostructure::Rectangle;

std::optional<Problem> first_not_positive(const std::vector<std::pair<std::string_view, double>>& lengths) {
  for (const auto& [name, length] : lengths) {
    if (!(length > 0) || !std::isfinite(length)) {
      return Problem{fmt::format("the {} is {:g}", name, length), "give a positive length in mm"};
    }
  }
  return std::nullopt;
}

std::optional<Problem> problem_of(const Prism& prism) {
  return first_not_positive({{"width", prism.width}, {"height", prism.height}});
}

std::optional<Problem> problem_of(const Beam& beam) {
  const bool notched = beam.notch != 0;
  std::vector<std::pair<std::string_view, double>> lengths = {{"length", beam.length},
                                                              {"depth", beam.depth},
                                                              {"span", beam.span},
                                                              {"load_width", beam.load_width},
                                                              {"support_width", beam.support_width}};
  if (notched) {
    lengths.insert(lengths.end(), {{"notch", beam.notch}, {"notch_width", beam.notch_width}});
  }
  if (beam.window) {
    lengths.emplace_back("window's width", *beam.window);
  }
  if (auto problem = first_not_positive(lengths)) {
    return problem;
  }

  const double mouth = notched ? beam.notch_width : 0;
  if (beam.span > beam.length) {
    return Problem{fmt::format("the span of {:g} mm exceeds the length of {:g} mm", beam.span, beam.length),
                   "put the supports under the beam"};
  }
  if (beam.notch >= beam.depth) {
    return Problem{fmt::format("a notch of {:g} mm cuts through the depth of {:g} mm", beam.notch, beam.depth),
                   "make the notch less deep"};
  }
  if (beam.load_width > beam.length) {
    return Problem{fmt::format("the load_width of {:g} mm exceeds the beam's length", beam.load_width),
                   "make the pad narrower"};
  }
  if (beam.support_width + mouth >= beam.span) {
    return Problem{fmt::format("supports {:g} mm wide reach {}", beam.support_width, notched ? "the notch" : "midspan"),
                   "reduce support_width, or widen the span"};
  }
  if (!notched && beam.length < beam.depth / 2) {
    return Problem{"the beam is shorter than its gauge length of half the depth", "check length and depth"};
  }
  if (beam.window && *beam.window <= mouth) {
    return Problem{fmt::format("a window of {:g} mm does not hold a notch {:g} mm wide", *beam.window, mouth),
                   "widen the window"};
  }
  return std::nullopt;
}

std::optional<Problem> problem_of(const Cylinder& cylinder) {
  auto problem = first_not_positive({{"diameter", cylinder.diameter}, {"height", cylinder.height}});
  if (problem || cylinder.notch == 0) {
    return problem;
  }
  if (2 * cylinder.notch >= cylinder.diameter) {
    return Problem{fmt::format("a notch of {:g} mm reaches the axis", cylinder.notch), "make the notch less deep"};
  }
  if (cylinder.notch_width >= cylinder.height) {
    return Problem{fmt::format("the notch_width is {:g} mm", cylinder.notch_width), "keep it below the height"};
  }
  if (cylinder.gauge_length < cylinder.notch_width || cylinder.gauge_length >= cylinder.height) {
    return Problem{fmt::format("the gauge_length is {:g} mm", cylinder.gauge_length),
                   "keep it from the notch's width to below the height"};
  }
  return first_not_positive({{"notch", cylinder.notch}, {"notch_width", cylinder.notch_width}});
}

}  // namespace

std::optional<Problem> specimen_problem(const Specimen& specimen) {
  return std::visit([](const auto& shape) { return problem_of(shape); }, specimen);
}

mesostructure::Zone aggregate_zone(const Specimen& specimen) {
  if (const auto* prism = std::get_if<Prism>(&specimen)) {
    return {.mould = {0, prism->width, 0, prism->height}};
  }
  if (const auto* cylinder = std::get_if<Cylinder>(&specimen)) {
    const double radius = cylinder->diameter / 2;
    const Rectangle notch{radius - cylinder->notch, radius, (cylinder->height - cylinder->notch_width) / 2,
                          (cylinder->height + cylinder->notch_width) / 2};
    return {{0, radius, 0, cylinder->height}, cylinder->notch > 0 ? std::optional(notch) : std::nullopt};
  }
  const Beam& beam = std::get<Beam>(specimen);
  const auto at_midspan = [&](double width, double height) {
    return Rectangle{(beam.length - width) / 2, (beam.length + width) / 2, 0, height};
  };
  mesostructure::Zone zone{.mould = {0, beam.length, 0, beam.depth}};
  if (beam.notch > 0) {
    zone.notch = at_midspan(beam.notch_width, beam.notch);
  }
  if (beam.window && *beam.window < beam.length) {
    zone.window = at_midspan(*beam.window, beam.depth);
  }
  return zone;
}

mesostructure::Mould mould_of(const Specimen& specimen, double thickness) {
  return {aggregate_zone(specimen),
          std::holds_alternative<Cylinder>(specimen) ? std::nullopt : std::optional(thickness)};
}

double process_zone_width(const Beam& beam) {
  return std::min(beam.window.value_or(beam.depth), beam.length);
}

}  // namespace mesofit::mesh
