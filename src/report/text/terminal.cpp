#include "report/text/terminal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/text.hpp"
#include "report/figures/scatter_plots.hpp"
#include "report/report.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/layout.hpp"
#include "report/text/numbers.hpp"
#include "report/text/readable.hpp"

namespace mesofit::report {
namespace {

std::string size_effect_line(std::string_view source, const analysis::SizeEffectLaw& law) {
  if (!law.size) {
    return wrapped(fmt::format("Size effect of the {}: the peaks do not follow Bažant's law", source));
  }
  return wrapped(
      fmt::format("Size effect of the {}: D0 {} mm, B ft {} MPa{}", source, significant(*law.size, 3),
                  significant(*law.strength, 3),
                  law.fracture_energy ? fmt::format(", Gf {} N/mm", significant(*law.fracture_energy, 3)) : ""));
}

std::string experiment_line(const analysis::ExperimentResult& experiment, bool is_mean) {
  std::vector<std::string> parts;
  if (experiment.peak && experiment.work) {
    parts.push_back(fmt::format("{}peak {}", is_mean ? "mean " : "",
                                with_unit(significant(*experiment.peak), peak_unit(experiment))));
    parts.push_back(fmt::format("{}work {}", is_mean ? "mean " : "",
                                with_unit(significant(*experiment.work), work_unit(experiment))));
  }
  if (experiment.rms_error) {
    parts.push_back(fmt::format("rms error {}", percent(*experiment.rms_error)));
  }
  for (const analysis::CurveResult& comparison : experiment.comparisons) {
    if (comparison.inside_band) {
      parts.push_back(percent(*comparison.inside_band) + " inside the measured band");
    }
  }
  for (const analysis::MeasuredField& field : experiment.fields) {
    for (const bool loads : {false, true}) {
      if (const std::optional<analysis::FieldMisfit> misfit = field.misfit(loads)) {
        parts.push_back(fmt::format("{} within {} {} (noise {})", field.name_of(loads), significant(misfit->rms, 2),
                                    field.unit_of(loads), significant(misfit->noise, 2)));
      }
    }
  }
  if (const auto unknowns = experiment.facts.find("unknowns"); unknowns != experiment.facts.end()) {
    parts.push_back(fmt::format("{:.0f} unknowns", unknowns->second));
  }
  if (const std::optional<double> measured = measured_peak(experiment); measured && experiment.peak) {
    parts.push_back("measured peak " + with_unit(significant(*measured), peak_unit(experiment)));
  }
  return parts.empty() ? "" : wrapped(fmt::format("{}: {}", experiment.name, fmt::join(parts, ", ")));
}

std::string cost_line(const analysis::Summary& result, const Run& run) {
  const analysis::Cost& cost = result.cost;
  return wrapped(fmt::format("{}: {} run, {} reused, {} failed{}; {} in all",
                             result.samples.empty() ? "Simulations" : "Samples", cost.run, cost.reused, cost.failed,
                             cost.checks > 0 ? ", and " + counted(cost.checks, "check") + " of the best fit" : "",
                             duration_text(run.seconds)));
}

/// Adds a last column if any row has a unit.
template <class Quantity>
std::string aligned_with_units(TextRows rows, const std::vector<Quantity>& quantities) {
  if (rows.size() > 1 && std::ranges::any_of(quantities, [](const Quantity& own) { return !own.unit.empty(); })) {
    rows[0].emplace_back("unit");
    for (std::size_t row = 1; row < rows.size(); ++row) {
      rows[row].push_back(quantities[row - 1].unit.empty() ? "-" : shortened(quantities[row - 1].unit, 8));
    }
  }
  return aligned(rows);
}

}  // namespace

std::string derived_lines(const analysis::Summary& result) {
  TextRows estimates{{"derived", "estimate", "std", "90 % interval"}};
  TextRows values{{"derived", "value"}};
  for (const analysis::DerivedResult& derived : result.derived) {
    if (derived.posterior) {
      const RoundedEstimate numbers = rounded(*derived.posterior);
      estimates.push_back({derived.name, numbers.estimate, numbers.std, numbers.lower + " to " + numbers.upper});
    } else {
      values.push_back({derived.name, significant(derived.value.value(), 6)});
    }
  }
  return aligned_with_units(estimates, result.derived) + aligned_with_units(values, result.derived);
}

std::string measured_lines(const MeasuredFigures& figures) {
  std::string text = figures.quantities.empty() ? "" : "  from the data alone:\n";
  for (const MeasuredQuantity& figure : figures.quantities) {
    text += fmt::format("    {:<13} {}", figure.name, with_unit(significant(figure.mean()), figure.unit));
    if (figure.values.size() > 1) {
      std::vector<std::string> values;
      std::ranges::transform(figure.values, std::back_inserter(values),
                             [](double value) { return significant(value); });
      text += fmt::format(", the mean of {}", fmt::join(values, ", "));
    }
    const std::optional<double> scatter = figure.coefficient_of_variation();
    text += scatter ? fmt::format("; scatter {}\n", percent(*scatter)) : "\n";
  }
  for (const std::string& reason : figures.left_out) {
    text += fmt::format("    {}\n", reason);
  }
  return text;
}

std::string parameter_lines(const analysis::Summary& result) {
  TextRows estimates{{"parameter", "estimate", "std", "90 % interval", "best fit", "identifiable", "coverage"}};
  TextRows values{{"parameter", "value"}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (const auto& posterior = parameter.posterior) {
      const RoundedEstimate numbers = rounded(*posterior);
      estimates.push_back({parameter.name, numbers.estimate, numbers.std, numbers.lower + " to " + numbers.upper,
                           numbers.best_fit, std::string(word_for(posterior->identifiable)),
                           percent(posterior->validation.coverage)});
    } else if (parameter.value) {
      values.push_back({parameter.name, significant(*parameter.value, 6)});
    }
  }
  return aligned_with_units(estimates, result.parameters) + aligned_with_units(values, result.parameters);
}

std::string fit_lines(const analysis::FitSummary& result) {
  TextRows rows{{"parameter", "best fit", "std", "90 % interval", "identifiable"}};
  for (std::size_t i = 0; const analysis::ParameterResult& parameter : result.parameters) {
    const RoundedEstimate numbers = rounded(*parameter.posterior);
    rows.push_back({parameter.name, significant(parameter.posterior->estimate, 6), numbers.std,
                    numbers.lower + " to " + numbers.upper,
                    result.linearised.at_bound[i++] && !result.findings.data_lie_outside_model()
                        ? "on a bound"
                        : std::string(word_for(parameter.posterior->identifiable))});
  }
  return aligned_with_units(rows, result.parameters);
}

std::string experiment_lines(const analysis::Summary& result, bool are_means) {
  std::string text;
  for (const analysis::ExperimentResult& experiment : result.experiments) {
    text += experiment_line(experiment, are_means);
  }
  return text;
}

std::string error_lines(const analysis::Summary& result) {
  std::string text;
  for (const analysis::ValueResult& value : result.values) {
    text += wrapped(fmt::format("{}: {}, measured {}", value.text, significant(value.fitted),
                                significant(MeasuredQuantity{.values = value.measured}.mean())));
  }
  if (!result.errors) {
    return text;
  }
  const analysis::ErrorSummary& errors = *result.errors;
  std::vector<std::string> parts;
  for (const auto& [name, size] :
       {std::pair("noise", errors.noise), std::pair("model", errors.of_curves),
        std::pair("specimens", errors.of_specimens), std::pair("between tests", errors.of_tests),
        std::pair("network", errors.of_network)}) {
    if (size > 0) {
      parts.push_back(fmt::format("{} {}", name, percent(size)));
    }
  }
  text += errors.noise > 0 ? wrapped(fmt::format("Errors over the peak: {}", fmt::join(parts, ", "))) : "";
  parts.clear();
  for (const analysis::ParameterResult& parameter : result.parameters) {
    if (const auto& scatter = parameter.posterior.value().scatter) {
      parts.push_back(fmt::format("{} {}", parameter.name, significant(scatter->std, 2)));
    }
  }
  return parts.empty()
             ? text
             : text + wrapped(fmt::format("Standard deviation between specimens: {}", fmt::join(parts, ", ")));
}

std::string prediction_lines(const analysis::Summary& result) {
  std::string text;
  for (const analysis::Prediction& prediction : result.predictions) {
    text += wrapped(prediction_in_words(prediction));
  }
  return text;
}

std::string batch_lines(const analysis::SpecimensSummary& result) {
  constexpr std::size_t most_columns = 6;
  const std::vector<NamedQuantity> quantities = quantities_of(result);
  const std::size_t columns = std::min(quantities.size(), most_columns);
  TextRows rows;
  const auto add_row = [&](const std::string& head, const std::function<std::string(std::size_t)>& cell,
                           const std::string& last) {
    rows.push_back({head});
    for (std::size_t i = 0; i < columns; ++i) {
      rows.back().push_back(cell(i));
    }
    rows.back().push_back(last);
  };
  add_row(
      "file", [&](std::size_t i) { return shortened(quantities[i].name, 10); }, "rms error");
  std::string remarks;
  for (const analysis::SpecimenResult& own : result.specimens) {
    add_row(
        own.file, [&](std::size_t i) { return own.error.empty() ? significant(own.estimates[i].estimate) : "-"; },
        own.error.empty() ? percent(own.rms_error) : "-");
    const std::string warnings = warnings_of(own, result);
    remarks += warnings.empty() ? "" : wrapped(fmt::format("{}: {}", own.file, warnings));
  }
  if (!result.batch.empty()) {
    add_row(
        "mean", [&](std::size_t i) { return significant(result.batch[i].mean.value); }, "");
    add_row(
        "std", [&](std::size_t i) { return significant(result.batch[i].std.value, 2); }, "");
    add_row(
        "characteristic", [&](std::size_t i) { return significant(result.batch[i].characteristic.value); }, "");
  }
  return aligned(rows) + remarks;
}

std::string ranking_lines(const analysis::RankingSummary& result) {
  TextRows rows{{"study", "log evidence", "probability", "cross-validation", "rms error"}};
  for (const analysis::Rival& rival : result.ranking) {
    const analysis::Evidence& evidence = rival.summary.evidence.value();
    const std::optional<double> error = rms_error_of_all(rival.summary);
    rows.push_back({rival.study, fmt::format("{:.1f}", evidence.of_data), fmt::format("{:.3f}", rival.probability),
                    fmt::format("{:.1f}", evidence.cross_validation), error ? percent(*error) : "-"});
  }
  return aligned(rows) + wrapped(ranking_in_words(result));
}

std::string plan_lines(const analysis::PlanSummary& result) {
  TextRows rows{{"parameter", "value", "expected 90 % interval", "identifiable", "coverage"}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    const RoundedEstimate numbers = rounded(*parameter.posterior);
    rows.push_back({parameter.name, significant(parameter.value.value_or(parameter.posterior->estimate)),
                    numbers.lower + " to " + numbers.upper, std::string(word_for(parameter.posterior->identifiable)),
                    percent(parameter.posterior->validation.coverage)});
  }
  return aligned(rows) + (result.experiments.size() > 1 ? wrapped(smallest_set_in_words(result)) : "") +
         wrapped(need_of_samples_in_words(result));
}

std::string scatter_lines(const analysis::ScatterSummary& result) {
  const std::optional<int> swept = result.swept;
  TextRows rows{{"quantity", "mean", "90 % limits", "std", result.has_only_draws ? "5 % quantile" : "characteristic",
                 "90 % limits"}};
  const auto limits = [](const stochastic::Estimated& of) {
    return significant(of.limits[0]) + " to " + significant(of.limits[1]);
  };
  for (std::size_t index = 0; const analysis::ExperimentResult& experiment : result.experiments) {
    for (const ScatterQuantity& quantity : scatter_quantities(experiment)) {
      for (const analysis::ScatterGroup& group : result.scatter[index].groups) {
        const stochastic::SampleSummary& summary = (group.*quantity.of).summary;
        rows.push_back(
            {fmt::format("{}.{}{}", experiment.name, quantity.name,
                         swept ? fmt::format(", {} = {:g}", result.parameters[*swept].name, group.swept_value) : ""),
             significant(summary.mean.value), limits(summary.mean), significant(summary.std.value, 3),
             significant(summary.characteristic.value), limits(summary.characteristic)});
      }
    }
    ++index;
  }
  return aligned(rows) + wrapped(sufficiency_in_words(result));
}

std::string learning_lines(const analysis::LearningSummary& learning, const std::string& file) {
  std::string text = "    size  trained on  rms error     peak     work\n";
  for (const analysis::HistoryCheck& history : learning.histories) {
    text += fmt::format("{:8g}  {:>10}  {:7.1f} % {:+6.1f} % {:+6.1f} %\n", history.length,
                        history.is_trained ? "yes" : "no", 100 * history.rms_error, 100 * history.peak_error,
                        100 * history.work_error);
  }
  return fmt::format("{}\nMaterial: {}\n", text, file);
}

std::string Report::as_text(const Run& run) const {
  const analysis::Summary& result = *summary_;
  std::string text;
  if (result.findings.data_lie_outside_model()) {
    text += "The model cannot produce the measured curves. Do not use these estimates: see the warning below.\n\n";
  }
  text += lines_(run);
  if (const auto& effect = result.size_effect) {
    text += size_effect_line("model", effect->model.law) +
            (effect->data ? size_effect_line("data", effect->data->law) : "");
  }
  text += cost_line(result, run);
  text += run.warnings.empty() ? "" : "\n";
  for (const Warning& warning : run.warnings) {
    text += wrapped(fmt::format("Warning ({}): {}", warning.code, warning.message));
  }
  return run.rerun.empty() ? text : fmt::format("{}To run the first failed sample alone:\n{}\n", text, run.rerun);
}

}  // namespace mesofit::report
