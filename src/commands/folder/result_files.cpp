#include "commands/folder/result_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands/folder/output_names.hpp"
#include "core/files.hpp"
#include "store/sample_files.hpp"

namespace mesofit::commands {
namespace {

void write_field_files(const std::filesystem::path& out, const analysis::ExperimentResult& result) {
  for (std::size_t index = 0; index < result.fields.size() && !result.fields[index].simulated.empty(); ++index) {
    const analysis::MeasuredField& field = result.fields[index];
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

}  // namespace

void write_shown_runs(const std::filesystem::path& out, const analysis::Summary& summary) {
  for (const analysis::ExperimentResult& experiment : summary.experiments) {
    if (experiment.shown_run) {
      write_file(out / (experiment.name + ".csv"), store::channels_as_csv(*experiment.shown_run));
      write_field_files(out, experiment);
    }
  }
}

void write_draws(const std::filesystem::path& file, const analysis::Summary& summary) {
  Channels draws;
  for (const analysis::ParameterResult& parameter : summary.parameters) {
    draws.add(parameter.name, parameter.posterior->draws);
  }
  write_file(file, store::channels_as_csv(draws));
}

void write_predictions(const std::filesystem::path& out, const analysis::Summary& summary) {
  for (const analysis::Prediction& prediction : summary.predictions) {
    std::string text = "curve,x,low,median,high\n";
    for (int number = 1; const analysis::PredictedCurve& curve : prediction.curves) {
      const auto& [x, low, median, high] = curve.band;
      for (std::size_t i = 0; i < x.size(); ++i) {
        text += fmt::format("{},{},{},{},{}\n", number, x[i], low[i], median[i], high[i]);
      }
      ++number;
    }
    write_file(out / (prediction.name + prediction_ending), text);
  }
}

void write_materials(const std::filesystem::path& out, const analysis::Summary& summary) {
  if (!summary.materials.text.empty()) {
    write_file(out / materials_file, summary.materials.text);
  }
  for (const analysis::SofteningResult& curve : summary.softening) {
    const Channels table{{"opening", "stress", "low", "high"}, {curve.openings, curve.stress, curve.low, curve.high}};
    write_file(out / softening_file_name(curve.material), store::channels_as_csv(table));
  }
}

}  // namespace mesofit::commands
