#include <fmt/format.h>

#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

std::string model_error_in_words(const analysis::ErrorSummary& errors) {
  if (errors.model_error == 0) {
    return "The study takes the model as exact. The intervals hold only if it is, and those of a real test seldom do "
           "then.";
  }
  if (errors.model_error) {
    return fmt::format("The study gives the model an error of {} of the peak, and the intervals allow for that.",
                       percent(*errors.model_error));
  }
  return errors.chance_along_curves > 0.5
             ? fmt::format(
                   "The data differ from the model in a smooth way, by about {} of the peak. The intervals allow for "
                   "that.",
                   percent(errors.of_curves))
             : "The data show no clear error of the model. The intervals allow for one that the fit may have taken up.";
}

Table sources_table(const analysis::ErrorSummary& errors) {
  const bool is_exact = errors.model_error == 0;
  const std::string between = percent(analysis::typical_size(errors.between_tests));
  const auto size = [](double share) { return Table::Cell{share > 0 ? percent(share) : "–"}; };
  Table table{.caption = "The standard deviation that each source causes in the curves, over their peaks.",
              .columns = {{"Source", false}, {"Size"}, {"Known from", false}}};
  table.rows.push_back({{"Noise", "of one row of a file, or of one value"},
                        size(errors.noise),
                        {errors.noise_factor > 1.2
                             ? fmt::format("the data: {} times the stated noise", significant(errors.noise_factor, 2))
                             : "the keys noise and std"}});
  if (!is_exact) {
    table.rows.push_back({{"The model, along a curve", "the same for all specimens"},
                          size(errors.of_curves),
                          {errors.model_error ? "the key model_error" : "the residuals"}});
  }
  const char* of_specimens =
      errors.of_specimens > 0 ? "the simulations' aggregates and fields" : "not known without several files";
  table.rows.push_back({{"Specimens", "from one to the next"},
                        size(errors.of_specimens),
                        {errors.has_replicates ? "the differences between the files" : of_specimens}});
  if (!is_exact) {
    table.rows.push_back(
        {{"The model, between tests", fmt::format("each test's own parameters move its peak by about {}", between)},
         size(errors.of_tests),
         {errors.has_several_tests ? "the differences between the experiments"
                                   : "experience; with one experiment it counts only in predictions"}});
  }
  table.rows.push_back({{"The network"},
                        size(errors.of_network),
                        {errors.of_network > 0 ? "simulations that it has not seen" : "none was needed"}});
  return table;
}

Table exact_table(const analysis::Summary& result) {
  Table table{.caption = "What the intervals would be if the model were exact. Quote the first ones.",
              .columns = {{"Parameter", false}, {"90 % interval"}, {"For an exact model"}}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    const analysis::Estimate& own = parameter.posterior.value();
    if (const auto& exact = own.interval_if_exact) {
      const double std = ((*exact)[1] - (*exact)[0]) / (2 * stochastic::normal_95);
      table.rows.push_back({{name_with_unit(parameter.name, parameter.unit)},
                            {rounded(own).typeset_interval()},
                            {rounded({own.estimate, std > 0 ? std : own.std, *exact}).typeset_interval()}});
    }
  }
  return table;
}

Table batch_scatter_table(const analysis::Summary& result) {
  Table table{.caption =
                  "The estimates are the mean of the batch. This is how its specimens scatter about that. A few "
                  "specimens say little of it, as the intervals show.",
              .columns = {{"Parameter", false}, {"Mean"}, {"Standard deviation"}, {"Its 90 % interval"}}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    const analysis::Estimate& own = parameter.posterior.value();
    if (const auto& scatter = own.scatter) {
      table.rows.push_back(
          {{name_with_unit(parameter.name, parameter.unit)},
           {typeset(rounded(own).estimate)},
           {typeset(significant(scatter->std, 2)), own.estimate > 0 ? percent(scatter->std / own.estimate) : ""},
           {typeset(significant(scatter->interval[0], 2)) + " to " + typeset(significant(scatter->interval[1], 2))}});
    }
  }
  return table;
}

}  // namespace

void add_values(Document& page, const analysis::Summary& result) {
  Table table{.caption = "The measured numbers beside those of the best fit.",
              .columns = {{"Value", false}, {"Measured"}, {"Standard deviation of one"}, {"Best fit"}}};
  for (const auto& [text, measured, std, fitted] : result.values) {
    table.rows.push_back({{text},
                          {typeset(significant(MeasuredQuantity{.values = measured}.mean())),
                           measured.size() > 1 ? fmt::format("the mean of {}", measured.size()) : ""},
                          {typeset(significant(std, 2))},
                          {typeset(significant(fitted))}});
  }
  page.table(table);
}

void add_errors(Document& page, const analysis::Summary& result) {
  if (!result.errors) {
    return;
  }
  const analysis::ErrorSummary& errors = *result.errors;
  page.heading("Where the uncertainty comes from");
  // Measured fields have no peak, and their own section tells of their errors.
  if (errors.noise > 0) {
    page.paragraph(model_error_in_words(errors));
    page.table(sources_table(errors));
  }
  page.table(exact_table(result));
  page.table(batch_scatter_table(result));
}

}  // namespace mesofit::report
