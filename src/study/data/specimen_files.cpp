#include "study/data/specimen_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "study/data/measured_data.hpp"

namespace mesofit::study {
namespace {

Data data_of_specimen(labdata::MeasuredCurve file, const Comparison& comparison) {
  Data data{.values = std::vector(comparison.at.size(), std::nan("")), .peak = peak(file.centre)};
  if (comparison.track) {
    data.values = comparison.track->values_of(file.centre, true).value_or(data.values);
  } else if (const auto all = values_at(file.centre, comparison.at)) {
    data.values = *all;
  } else {
    std::ranges::transform(comparison.at, data.values.begin(), [&](double x) {
      return values_at(file.centre, {&x, 1}).value_or(std::vector{std::nan("")})[0];
    });
  }
  const auto reached = std::ranges::count_if(data.values, [](double value) { return !std::isnan(value); });
  if (2 * reached < std::ssize(data.values)) {
    const auto [first, last] = std::ranges::minmax(comparison.at);
    throw InputError({file.file},
                     fmt::format("it reaches {} of the {} comparison points, which go from {} = {:.4g} to {:.4g}",
                                 reached, data.values.size(), comparison.x, first, last),
                     "check its columns and units, or identify it with a study of its own");
  }
  if (data.peak == 0) {
    throw InputError({file.file}, "the measured values are all zero", "check its columns");
  }
  data.noise = comparison.noise.for_peak(data.peak);
  data.files = {std::move(file)};
  return data;
}

std::vector<std::string> file_names_of(const Data& data) {
  std::vector<std::string> names(data.files.size());
  std::ranges::transform(data.files, names.begin(), &labdata::MeasuredCurve::file);
  return names;
}

}  // namespace

void read_specimen_files(const Entry& curve, const ModelReading& model, const Comparison& comparison,
                         std::vector<SpecimenFile>& specimens) {
  std::map<std::pair<std::vector<double>, std::vector<double>>, std::string> seen;
  for (SpecimenFile& specimen : specimens) {
    try {
      if (specimen.error.empty()) {
        specimen.data.push_back(
            data_of_specimen(read_file_of(curve, model, specimen.file, {.key = "--each"}), comparison));
        const Curve& rows = specimen.data.back().files[0].centre;
        if (const auto [first, is_new] = seen.try_emplace({rows.x, rows.y}, specimen.file); !is_new) {
          throw InputError({specimen.file}, "it has the same values as " + first->second, "name each specimen once");
        }
      }
    } catch (const InputError& error) {
      specimen.error = error.what();
    }
  }
}

void check_specimen_files(const Study& study) {
  const Location flag{.file = study.file.string(), .key = "--each"};
  const Comparison* first = nullptr;
  for (const Experiment& experiment : study.fitted_part().experiments) {
    if (!experiment.fields.empty()) {
      throw InputError(flag, "a file cannot stand for a measured field",
                       "identify each specimen with a study of its own");
    }
  }
  for (const int index : study.fitted_experiments()) {
    for (const Comparison& comparison : study.experiments[index].comparisons) {
      if (!comparison.data) {
        continue;
      }
      first = first != nullptr ? first : &comparison;
      if (comparison.cycles) {
        throw InputError(comparison.where, "with --each, the loading cannot follow each specimen's own loops",
                         "leave out the key loops");
      }
      if (file_names_of(*comparison.data) != file_names_of(first->data.value())) {
        throw InputError(comparison.where, "with --each, one file stands for all curves, and this one has another",
                         "use a study with one test, or give the others as [[values]]");
      }
    }
  }
  if (first == nullptr) {
    throw InputError(flag, "no curve has a file for which these could stand",
                     "name a typical one with the key file; it fixes the comparison points");
  }
  if (std::ranges::none_of(study.each, [](const SpecimenFile& own) { return own.error.empty(); })) {
    throw InputError(flag, fmt::format("none of the files can be used. The first: {}", study.each[0].error),
                     "mend that one");
  }
}

}  // namespace mesofit::study
