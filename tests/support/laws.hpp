#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

#include "materials/catalogue.hpp"

namespace mesofit::test {

inline const materials::LawType& law_type(const std::string& name) {
  return *std::ranges::find(materials::law_types(), name, &materials::LawType::name);
}

/// A law from settings that it must accept.
inline std::shared_ptr<const materials::Law> make_law(
    const std::string& name, const std::map<std::string, double>& numbers, const std::string& yield = "rankine",
    materials::Analysis analysis = materials::Analysis::plane_stress) {
  const materials::LawSettings settings{numbers, {{"yield", yield}}};
  if (const auto objection = law_type(name).check(settings)) {
    throw std::invalid_argument(objection->cause);
  }
  return law_type(name).make(settings, analysis);
}

}  // namespace mesofit::test
