#include "workflows/field_results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/files.hpp"
#include "workflows/field_parts.hpp"

namespace mesofit::workflows {

void report_fields(std::span<const Response> responses, report::Experiment& result) {
  for (std::size_t offset = 0; report::MeasuredField & field : result.fields) {
    field.simulated.assign(field.data->readings.size(), 0);
    for (const Response& response : responses) {
      for (std::size_t i = 0; i < field.simulated.size(); ++i) {
        field.simulated[i] += response.readings[offset + i] / static_cast<double>(responses.size());
      }
    }
    offset += field.simulated.size();
  }
}

void report_field_sensitivities(const study::Study& study, const Eigen::VectorXd& values, const Eigen::MatrixXd& slopes,
                                report::Result& result) {
  const std::vector<FieldPart> parts = field_parts_of(study);
  Eigen::Index first = values.size();
  std::ranges::for_each(parts, [&](const FieldPart& part) { first -= part.size(); });
  for (const FieldPart& part : parts) {
    std::array<std::vector<Eigen::Index>, 3> rows;
    for (const int reading : part.readings) {
      rows[static_cast<int>(part.data->readings[reading].quantity)].push_back(first++);
    }
    for (std::size_t quantity = 0; quantity < rows.size() && (part.is_load || !part.data->is_balance); ++quantity) {
      const Eigen::VectorXd own = values(rows[quantity]);
      for (Eigen::Index parameter = 0; own.norm() > 0 && parameter < slopes.cols(); ++parameter) {
        const Eigen::VectorXd change = slopes(rows[quantity], parameter);
        result.experiments[part.experiment].fields[part.field].sensitivities[quantity].push_back(
            {change.dot(own) / own.squaredNorm(), change.norm() / own.norm()});
      }
    }
  }
}

void warn_about_field_misfits(report::Result& result) {
  constexpr double tolerated_share = 0.03;
  constexpr double share_of_no_fit = 0.2;
  for (const report::Experiment& experiment : result.experiments) {
    for (const report::MeasuredField& field : experiment.fields) {
      for (const bool is_load : {false, true}) {
        const std::optional<report::FieldMisfit> misfit = field.misfit(is_load);
        if (!misfit || misfit->rms <= misfit->noise * (1.2 + 2.5 / std::sqrt(misfit->count)) +
                                          tolerated_share / 3 * misfit->size) {
          continue;
        }
        const std::string account = fmt::format(
            "Experiment {}: the best fit misses the {} by {:.3g} {} in the mean, where the noise is {:.3g} and their "
            "own size {:.3g}.",
            experiment.name, field.name_of(is_load), misfit->rms, field.unit_of(is_load), misfit->noise, misfit->size);
        if (misfit->rms > 3 * misfit->noise + share_of_no_fit * misfit->size) {
          result.warnings.insert(
              result.warnings.begin(),
              {"data-outside-model",
               account + " Check the alignment, the record and its times, the units and the bounds."});
        } else {
          result.warnings.push_back(
              {"systematic-misfit",
               account + " That is a limit of the model, or more noise than stated; see the residuals."});
        }
      }
    }
  }
}

std::string field_file_name(const std::string& experiment, std::size_t field) {
  return fmt::format("{}.measured-{}.csv", experiment, field + 1);
}

void write_field_files(const std::filesystem::path& out, const report::Experiment& result) {
  for (std::size_t index = 0; index < result.fields.size() && !result.fields[index].simulated.empty(); ++index) {
    const report::MeasuredField& field = result.fields[index];
    std::string text = "frame,quantity,x,y,measured,simulated,noise\n";
    for (std::size_t i = 0; const FieldData::Reading& reading : field.data->readings) {
      const bool is_load = reading.quantity == FieldData::Quantity::load;
      text += fmt::format("{},{},{},{:.9g},{:.9g},{:.6g}\n", field.data->frames[reading.frame],
                          field.symbol_of(reading.quantity),
                          is_load ? "," : fmt::format("{:.9g}", fmt::join(field.data->places[reading.place], ",")),
                          reading.value, field.simulated[i++], reading.noise);
    }
    write_file(out / field_file_name(result.name, index), text);
  }
}

}  // namespace mesofit::workflows
