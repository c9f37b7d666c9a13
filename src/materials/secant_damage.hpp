#pragma once

#include "materials/law.hpp"

namespace mesofit::materials {

/// With the principal strains e, the principal effective stresses s, and <x> = max(x, 0):
enum class EquivalentStrain {
  /// |<s>| / E
  rounded_rankine,
  /// <largest s> / E
  rankine,
  /// |<e>|
  mazars,
};

/// What laws of the form stress = integrity C strain share. Their constants begin with E, nu and the strain at which
/// damage begins.
///
/// The first entry of the history is the present equivalent strain; in a local law, less that threshold. A second one,
/// if asked for, is Mazars's share of it that is owed to tensile stresses.
class SecantDamage : public Law {
 public:
  [[nodiscard]] std::vector<double> constants() const override { return constants_; }
  [[nodiscard]] int history_size() const override { return form_.has_tensile_share ? 2 : 1; }
  [[nodiscard]] bool is_secant() const override { return true; }
  [[nodiscard]] std::optional<Averaging> averaging() const override { return form_.averaging; }
  void respond(const PointBlock& block) const override;
  [[nodiscard]] std::optional<Resistance> resistance() const override;

  struct Form {
    Analysis analysis{};
    EquivalentStrain equivalent_strain{};
    std::optional<Averaging> averaging;
    bool has_tensile_share = false;
  };

  /// The places among the constants.
  enum { youngs_modulus, poissons_ratio, threshold, first_own_constant };

 protected:
  SecantDamage(std::vector<double> constants, const Form& form)
      : Law(form.analysis), constants_(std::move(constants)), form_(form) {}

 private:
  std::vector<double> constants_;
  Form form_;
};

}  // namespace mesofit::materials
