#include "workflows/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "workflows/field_parts.hpp"
#include "workflows/responses.hpp"

namespace mesofit::workflows {
namespace {

Eigen::VectorXd as_vector(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), static_cast<Eigen::Index>(values.size()));
}

/// The networks take all errors for independent.
Eigen::VectorXd noise_to_learn(const FieldPart& part) {
  return std::sqrt(part.sharing()) * part.noise();
}

Eigen::VectorXd with_noise(const study::Study& study, Eigen::VectorXd scatter, bool prefer_bands) {
  Eigen::Index place = 0;
  for (const study::Experiment& experiment : study.experiments) {
    for (const study::Comparison& comparison : experiment.comparisons) {
      for (std::size_t i = 0; i < comparison.at.size(); ++i, ++place) {
        const study::Data& data = *comparison.data;
        if (prefer_bands && data.files[0].low) {
          scatter[place] = (data.high[i] - data.low[i]) / std::sqrt(12.0);  // even over the band
        } else if (!experiment.model->is_random()) {
          scatter[place] = 0;
        }
        scatter[place] = std::hypot(scatter[place], data.noise);
      }
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    for (const double noise : noise_to_learn(part)) {
      scatter[place] = std::hypot(study.experiments[part.experiment].model->is_random() ? scatter[place] : 0, noise);
      ++place;
    }
  }
  return scatter;
}

}  // namespace

Eigen::VectorXd expected_spread(const study::Study& study, const Eigen::VectorXd& scatter) {
  return with_noise(study, scatter, false);
}

Eigen::VectorXd spread_of_data(const study::Study& study, const Eigen::VectorXd& scatter) {
  return with_noise(study, scatter, true);
}

learning::Measurement measurement_of(const study::Study& study) {
  std::vector<double> values;
  std::vector<double> noise;
  std::vector<double> weights;
  for (const study::Experiment& experiment : study.experiments) {
    for (const study::Comparison& comparison : experiment.comparisons) {
      if (!comparison.data) {
        continue;
      }
      const std::size_t points = comparison.at.size();
      values.insert(values.end(), comparison.data->values.begin(), comparison.data->values.end());
      noise.insert(noise.end(), points, comparison.data->noise);
      std::ranges::copy(comparison.weights_of_points(), std::back_inserter(weights));
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    std::ranges::copy(part.measured(), std::back_inserter(values));
    std::ranges::copy(noise_to_learn(part), std::back_inserter(noise));
    weights.insert(weights.end(), part.size(), part.weight);
  }
  return {as_vector(values), as_vector(noise), as_vector(weights)};
}

Eigen::VectorXd observation_of(const study::Study& study, std::span<const Response> responses) {
  std::vector<double> all;
  for (std::size_t index = 0; index < responses.size(); ++index) {
    for (const study::Comparison& comparison : study.experiments[index].comparisons) {
      const std::vector<double> values = compared_values(comparison, responses[index]);
      all.insert(all.end(), values.begin(), values.end());
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    std::ranges::copy(part.simulated(responses), std::back_inserter(all));
  }
  return as_vector(all);
}

learning::Simulations simulations_of(const study::Study& study, const Design& design) {
  std::vector<int> usable;
  for (const store::SampleRow& row : design.table.rows) {
    if (row.failure.empty()) {
      usable.push_back(row.id);
    }
  }
  learning::Simulations simulations{.parameters = design.points(usable, Eigen::all), .prior = study.copula};
  simulations.curves.resize(static_cast<Eigen::Index>(usable.size()), measurement_of(study).noise.size());
  for (const study::Experiment& experiment : study.experiments) {
    for (const study::Comparison& comparison : experiment.comparisons) {
      if (comparison.at.empty()) {
        continue;
      }
      simulations.curve_sizes.push_back(static_cast<int>(comparison.at.size()));
      simulations.curve_specimens.push_back(comparison.specimens);
      simulations.curve_is_random.push_back(experiment.model->is_random());
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    simulations.curve_sizes.push_back(static_cast<int>(part.size()));
    simulations.curve_specimens.push_back(1);
    simulations.curve_is_random.push_back(study.experiments[part.experiment].model->is_random());
  }
  for (int place = 0; const store::SampleRow& row : design.table.rows) {
    if (row.failure.empty()) {
      simulations.curves.row(place++) = observation_of(study, row.responses);
    }
  }
  return simulations;
}

std::string describe_observation(const study::Study& study, int index) {
  for (const study::Experiment& experiment : study.experiments) {
    for (const study::Comparison& comparison : experiment.comparisons) {
      if (index < static_cast<int>(comparison.at.size())) {
        return fmt::format("{} at {} = {:.3g} in the experiment {}", comparison.y, comparison.x, comparison.at[index],
                           experiment.name);
      }
      index -= static_cast<int>(comparison.at.size());
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    if (index < part.size()) {
      return fmt::format("the {} of frame {} in the experiment {}", part.is_load ? "load" : "field",
                         part.data->frames[part.data->readings[part.readings[index]].frame],
                         study.experiments[part.experiment].name);
    }
    index -= static_cast<int>(part.size());
  }
  throw std::out_of_range("there is no such comparison point");
}

}  // namespace mesofit::workflows
