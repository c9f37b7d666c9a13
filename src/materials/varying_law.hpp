#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "materials/catalogue.hpp"

namespace mesofit::materials {

/// A law some of whose constants differ from point to point. It makes the law anew for each point from the user's keys,
/// so it serves every law, whatever that derives from them.
class VaryingLaw {
 public:
  /// What holds at one point.
  struct Local {
    std::unique_ptr<Law> law;
    /// In the order of the keys.
    std::vector<double> values;
    /// Whether they had to be held at a limit of the law.
    bool is_held = false;
  };

  /// `means` have passed the type's check. `keys` name numbers among them that are positive and may vary.
  VaryingLaw(const LawType& type, LawSettings means, Analysis analysis, std::vector<std::string> keys);

  /// With each key's mean times its factor. A value is held where a hundredth of the way from its mean to its own limit
  /// is left. Values that the law refuses together are moved towards their means until it takes them.
  [[nodiscard]] Local at(std::span<const double> factors) const;

  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
  [[nodiscard]] double mean(const std::string& key) const { return means_.numbers.at(key); }
  [[nodiscard]] const LawType& type() const { return *type_; }

 private:
  [[nodiscard]] LawSettings scaled(std::span<const double> factors) const;
  [[nodiscard]] LawSettings nearest_accepted(const std::vector<double>& factors, const std::string& blamed) const;

  const LawType* type_;
  LawSettings means_;
  Analysis analysis_;
  std::vector<std::string> keys_;
};

}  // namespace mesofit::materials
