#pragma once

#include <nlohmann/json.hpp>

#include "report/result.hpp"

/// What single commands add to `result.json`, whose `experiments` are there already.
namespace mesofit::report {

using Json = nlohmann::ordered_json;

void add_scatter_json(Json& root, const Result& result);
void add_plan_json(Json& root, const Result& result);
void add_fields_json(Json& root, const Result& result);
void add_learning_json(Json& root, const Result& result);
void add_fit_json(Json& root, const Result& result);
void add_size_effect_json(Json& root, const Result& result);

}  // namespace mesofit::report
