#include "materials/isotropic_damage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "materials/elastic.hpp"
#include "materials/secant_damage.hpp"

namespace mesofit::materials {
namespace {

/// The width h, over the radius, for which a nonlocal bar dissipates ft (ef - e0 / 2) h. The table is from solving such
/// a bar with cells of a tenth of the radius.
double dissipating_width(double ef_over_e0) {
  constexpr std::array<std::array<double, 2>, 9> table{{{2, 1.521},
                                                        {3, 1.612},
                                                        {5, 1.689},
                                                        {10, 1.761},
                                                        {20, 1.811},
                                                        {50, 1.859},
                                                        {100, 1.892},
                                                        {300, 1.913},
                                                        {1000, 1.92}}};
  const double ratio = std::clamp(ef_over_e0, table.front()[0], table.back()[0]);
  const auto* above = std::find_if(table.begin() + 1, table.end() - 1, [&](const auto& row) { return row[0] > ratio; });
  const auto* below = above - 1;
  return std::lerp((*below)[1], (*above)[1], std::log(ratio / (*below)[0]) / std::log((*above)[0] / (*below)[0]));
}

double onset_strain(const LawSettings& settings) {
  return settings.numbers.at("ft") / settings.numbers.at("E");
}

/// Zero for a crack band, whose ef differs from element to element.
double softening_strain(const LawSettings& settings) {
  const auto& numbers = settings.numbers;
  if (numbers.contains("ef") || !numbers.contains("radius")) {
    return settings.number_or("ef", 0);
  }
  const double onset = onset_strain(settings);
  double strain = onset;
  for (int iteration = 0; iteration < 12; ++iteration) {
    strain =
        numbers.at("Gf") / (numbers.at("ft") * numbers.at("radius") * dissipating_width(strain / onset)) + onset / 2;
  }
  return strain;
}

SecantDamage::Form isotropic_form(const LawSettings& settings, Analysis analysis) {
  const std::string& word = settings.words.at("equivalent_strain");
  SecantDamage::Form form{.analysis = analysis,
                          .equivalent_strain = word == "rankine"  ? EquivalentStrain::rankine
                                               : word == "mazars" ? EquivalentStrain::mazars
                                                                  : EquivalentStrain::rounded_rankine};
  if (settings.numbers.contains("radius")) {
    form.averaging = {settings.numbers.at("radius")};
  }
  return form;
}

class IsotropicDamage final : public SecantDamage {
 public:
  IsotropicDamage(const LawSettings& settings, Analysis analysis)
      : SecantDamage({settings.numbers.at("E"), settings.numbers.at("nu"), onset_strain(settings),
                      softening_strain(settings), settings.number_or("Gf", 0) / settings.numbers.at("ft")},
                     isotropic_form(settings, analysis)),
        is_local_(!settings.numbers.contains("radius")),
        has_crack_band_(softening_strain(settings) == 0) {}

  void soften(const Lanes* constants, const Lanes& band_width, const Lanes& kappa, Lanes& integrity) const override {
    const Lanes& onset = constants[threshold];
    const Lanes excess = max(is_local_ ? kappa : kappa - onset, 0);
    if (!(excess > 0).any()) {
      integrity = 1;
      return;
    }
    // A band so wide that its elastic energy alone exceeds Gf is made brittle, and dissipates too much.
    const Lanes in_band = constants[opening] / band_width;
    const Lanes decay = has_crack_band_ ? max(in_band - 0.5 * onset, 0.05 * in_band) : constants[ef] - onset;
    integrity = onset / (onset + excess) * exp(-excess / decay);
  }

  double largest_element() const override {
    if (!is_local_) {
      return averaging()->radius;
    }
    return has_crack_band_ ? constants()[opening] / constants()[threshold] : Law::largest_element();
  }

  bool depends_on_mesh() const override { return is_local_ && !has_crack_band_; }

 private:
  /// The second is Gf / ft.
  enum { ef = first_own_constant, opening };

  bool is_local_;
  bool has_crack_band_;
};

std::optional<Objection> check_isotropic_damage(const LawSettings& settings) {
  const bool has_strain = settings.numbers.contains("ef");
  if (has_strain == settings.numbers.contains("Gf")) {
    return Objection{"Gf", "the softening needs either the fracture energy Gf or the strain ef", "give one of the two"};
  }
  const double strain = softening_strain(settings);
  if (strain == 0 || strain > onset_strain(settings)) {
    return std::nullopt;
  }
  if (has_strain) {
    return Objection{"ef", fmt::format("ef is {:.6g} where ft / E is {:.6g}", strain, onset_strain(settings)),
                     "keep it above that"};
  }
  return Objection{"Gf",
                   fmt::format("with E = {:.6g} MPa and ft = {:.6g} MPa, the elastic energy within the nonlocal radius "
                               "exceeds the fracture energy",
                               settings.numbers.at("E"), settings.numbers.at("ft")),
                   "check the units, raise Gf, or lower the radius"};
}

}  // namespace

LawType isotropic_damage_law() {
  std::vector<LawType::Number> numbers = elastic_constants();
  numbers.insert(
      numbers.end(),
      {{.key = "ft", .meaning = "the tensile strength", .unit = "MPa"},
       {.key = "Gf", .meaning = "the fracture energy", .unit = "N/mm", .required = false},
       {.key = "ef", .meaning = "the softening strain", .required = false},
       {.key = "radius", .meaning = "the nonlocal radius", .unit = "mm", .required = false, .may_vary = false}});
  return {.name = "isotropic-damage",
          .numbers = numbers,
          .choices = {{"equivalent_strain", {"rounded-rankine", "rankine", "mazars"}}},
          .check_together = check_isotropic_damage,
          .make = [](const LawSettings& settings, Analysis analysis) -> std::unique_ptr<Law> {
            return std::make_unique<IsotropicDamage>(settings, analysis);
          }};
}

}  // namespace mesofit::materials
