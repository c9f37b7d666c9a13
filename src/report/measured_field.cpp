#include "report/measured_field.hpp"

#include <cmath>

#include "report/json_parts.hpp"

namespace mesofit::report {

std::optional<FieldMisfit> MeasuredField::misfit(bool of_loads) const {
  FieldMisfit sums;
  for (std::size_t i = 0; i < simulated.size(); ++i) {
    const FieldData::Reading& reading = data->readings[i];
    if ((reading.quantity == FieldData::Quantity::load) == of_loads) {
      ++sums.count;
      sums.rms += std::pow(simulated[i] - reading.value, 2);
      sums.noise += reading.noise * reading.noise;
      sums.size += reading.value * reading.value;
    }
  }
  if (sums.count == 0) {
    return std::nullopt;
  }
  const auto root_mean = [&](double sum) { return std::sqrt(sum / sums.count); };
  return FieldMisfit{sums.count, root_mean(sums.rms), root_mean(sums.noise),
                     data->is_balance && !of_loads ? misfit(true)->size : root_mean(sums.size)};
}

std::string MeasuredField::symbol_of(FieldData::Quantity quantity) const {
  constexpr std::array<std::array<const char*, 3>, 2> symbols{{{"u", "v", "force"}, {"fx", "fy", "force"}}};
  return symbols[data->is_balance ? 1 : 0][static_cast<int>(quantity)];
}

void add_fields_json(Json& root, const Result& result) {
  for (const Experiment& experiment : result.experiments) {
    for (const MeasuredField& field : experiment.fields) {
      Json object = {
          {"description", field.data->source}, {"frames", field.data->frames}, {"places", field.data->places.size()}};
      for (const bool loads : {false, true}) {
        if (const std::optional<FieldMisfit> misfit = field.misfit(loads)) {
          object[loads                    ? "loads"
                 : field.data->is_balance ? "nodal_forces"
                                          : "displacements"] = {
              {"values", misfit->count},
              {"rms_misfit", misfit->rms},
              {"noise", misfit->noise},
              {"size", misfit->size},
              {"widening", std::sqrt(loads ? field.inflation_of_loads : field.inflation)}};
        }
      }
      for (int quantity = 0; const std::vector<FieldSensitivity>& list : field.sensitivities) {
        const std::string symbol = field.symbol_of(static_cast<FieldData::Quantity>(quantity++));
        for (std::size_t i = 0; i < list.size(); ++i) {
          object["sensitivity"][result.parameters[i].name][symbol] = {{"of_norm", list[i].of_norm},
                                                                      {"of_field", list[i].of_field}};
        }
      }
      root["experiments"][experiment.name]["fields"].push_back(std::move(object));
    }
  }
}

}  // namespace mesofit::report
