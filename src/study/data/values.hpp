#pragma once

#include <vector>

#include "study/toml/scope.hpp"

namespace mesofit::study {

/// The list [[values]]. The study must have its experiments and its derived quantities.
[[nodiscard]] std::vector<Value> read_values(const Entry& document, const Variables& variables, const Study& study);

/// Whether any of the study's values changes with this parameter while the curves stay the same.
[[nodiscard]] bool is_in_values(const Study& study, int parameter);

}  // namespace mesofit::study
