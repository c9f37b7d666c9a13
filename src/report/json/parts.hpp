#pragma once

#include <nlohmann/json.hpp>

#include "report/json/keys.hpp"

/// What the writers of `result.json` share.
namespace mesofit::report {

/// `null` if there is none.
[[nodiscard]] Json number_json(const std::optional<double>& value);
[[nodiscard]] Json warnings_json(const std::vector<Warning>& warnings);
/// As the file has it. Bytes that are no UTF-8 are replaced.
[[nodiscard]] std::string json_text(const Json& root);

void add_error_keys(Json& root, const analysis::Summary& result);
void add_prediction_keys(Json& root, const analysis::Summary& result);
void add_fields_keys(Json& root, const analysis::Summary& result);
void add_size_effect_keys(Json& root, const analysis::Summary& result);

}  // namespace mesofit::report
