#include "materials/mazars.hpp"

#include "materials/elastic.hpp"
#include "materials/secant_damage.hpp"

namespace mesofit::materials {
namespace {

class Mazars final : public SecantDamage {
 public:
  Mazars(const LawSettings& settings, Analysis analysis)
      : SecantDamage(settings.numbers_or_zero({"E", "nu", "kappa0", "At", "Bt"}),
                     {.analysis = analysis,
                      .equivalent_strain = EquivalentStrain::mazars,
                      .averaging = Averaging{.radius = settings.numbers.at("lc"), .is_gaussian = true},
                      .has_tensile_share = settings.words.at("damage") == "alpha"}),
        weighs_by_tension_(history_size() > 1) {}

  /// With the share alpha_t, what never falls is d itself. kappa is then d / (1 - d), which grows like a strain.
  void drive(const Lanes* constants, const Lanes* history, Lanes& kappa) const override {
    if (weighs_by_tension_) {
      const Lanes damage = history[1] * (1 - integrity_at(constants, kappa));
      kappa = damage / max(1 - damage, 1e-12);
    }
  }

  void soften(const Lanes* constants, const Lanes& /*band_width*/, const Lanes& kappa,
              Lanes& integrity) const override {
    integrity = weighs_by_tension_ ? 1 / (1 + kappa) : integrity_at(constants, kappa);
  }

  double largest_element() const override { return averaging()->radius / 2; }

 private:
  enum { share_of_exponential = first_own_constant, softening_rate };

  static Lanes integrity_at(const Lanes* constants, const Lanes& strain) {
    const Lanes& onset = constants[threshold];
    const LaneMask is_damaged = strain > onset;
    if (!is_damaged.any()) {
      return 1;
    }
    const Lanes& share = constants[share_of_exponential];
    const Lanes kappa = max(strain, onset);
    const Lanes integrity = onset * (1 - share) / kappa + share * exp(constants[softening_rate] * (onset - kappa));
    return select(is_damaged, min(integrity, 1), 1);
  }

  bool weighs_by_tension_;
};

}  // namespace

LawType mazars_law() {
  std::vector<LawType::Number> numbers = elastic_constants();
  numbers.insert(numbers.end(), {{.key = "kappa0", .meaning = "the threshold of damage", .below = 1},
                                 {.key = "At", .meaning = "the constant At", .below = 2},
                                 {.key = "Bt", .meaning = "the constant Bt"},
                                 {.key = "lc", .meaning = "the internal length", .unit = "mm", .may_vary = false}});
  return {.name = "mazars",
          .numbers = numbers,
          .choices = {{"damage", {"dt", "alpha"}}},
          .strength_keys = {"kappa0"},
          .make = [](const LawSettings& settings, Analysis analysis) -> std::unique_ptr<Law> {
            return std::make_unique<Mazars>(settings, analysis);
          }};
}

}  // namespace mesofit::materials
