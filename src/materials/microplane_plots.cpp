#include "materials/microplane_plots.hpp"

#include <cmath>
#include <functional>

namespace mesofit::materials {

std::vector<LawPlot> plot_boundaries(const MicroplaneConstants& constants, const MicroplaneForm& form) {
  using Stress = std::function<double(const MicroplaneBounds&, double)>;
  const MicroplaneForm of_m4{.squares_tension = form.squares_tension};
  const auto plot = [&](LawPlot result, Family family, double from, double to, const Stress& stress) {
    constexpr int intervals = 300;
    const auto add = [&](const char* label, const MicroplaneForm& shown) {
      Curve curve;
      for (int i = 0; i <= intervals; ++i) {
        curve.x.push_back(std::lerp(from, to, static_cast<double>(i) / intervals));
        curve.y.push_back(stress({constants, shown}, curve.x.back()));
      }
      result.lines.emplace_back(label, std::move(curve));
    };
    if (family != Family::m4) {
      add("HRBM", form);
    }
    add("M4", of_m4);
    return result;
  };

  const auto& m4 = constants.m4;
  const auto span = [&](Family family, const MicroplaneConstants::Shelf& own, const MicroplaneConstants::Shelf& hrbm) {
    const MicroplaneConstants::Shelf& shelf = family == Family::m4 ? own : hrbm;
    return shelf.plateau + 3 / shelf.rate;
  };
  const Lanes none = 0;
  std::vector<LawPlot> plots{
      plot({"Volumetric", "mean normal strain", "volumetric stress"}, form.volumetric, -2 / m4.crush_rate, 0,
           [](const MicroplaneBounds& bounds, double strain) { return -bounds.crushing(Lanes(strain)).stress[0]; }),
      plot({"Deviatoric", "deviatoric strain", "deviatoric stress"}, form.deviatoric,
           -span(form.deviatoric, m4.shortening, constants.hrbm.shortening),
           2 * span(form.deviatoric, m4.lengthening, constants.hrbm.lengthening),
           [&](const MicroplaneBounds& bounds, double strain) {
             return (strain > 0 ? 1 : -1) * bounds.deviatoric(Lanes(strain) > 0, Lanes(strain), none)[0];
           }),
      plot({"Normal", "normal strain", "normal stress"}, form.normal, 0,
           span(form.normal, m4.normal, constants.hrbm.normal),
           [&](const MicroplaneBounds& bounds, double strain) {
             Lanes decay = 0;
             return bounds.normal(Lanes(strain), none, 0, decay)[0];
           }),
      plot({"Friction", "normal stress", "shear stress"}, form.friction, -m4.friction_limit / m4.friction_slope,
           m4.cohesion.stress,
           [&](const MicroplaneBounds& bounds, double stress) { return bounds.friction(Lanes(stress), none)[0]; })};
  plots[0].remark =
      "The largest stresses on a microplane, without a change of volume but in the first. Tests reach only a part of "
      "each curve, and say nothing of the rest.";
  return plots;
}

}  // namespace mesofit::materials
