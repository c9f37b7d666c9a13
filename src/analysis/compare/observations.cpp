#include "analysis/compare/observations.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/compare/responses.hpp"
#include "analysis/compare/series.hpp"
#include "analysis/design/wild_samples.hpp"

namespace mesofit::analysis {
namespace {

Eigen::VectorXd as_vector(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), static_cast<Eigen::Index>(values.size()));
}

/// The networks take all errors for independent.
Eigen::VectorXd noise_to_learn(const Block& block) {
  if (block.comparison != nullptr) {
    return Eigen::VectorXd::Constant(block.size, block.comparison->data.value().noise);
  }
  if (block.value != nullptr) {
    return Eigen::VectorXd::Constant(1, block.value->std);
  }
  return std::sqrt(block.part.sharing()) * block.part.noise();
}

int place_of_experiment(const study::Study& study, const std::string& name) {
  return static_cast<int>(std::ranges::find(study.experiments, name, &study::Experiment::name) -
                          study.experiments.begin());
}

bool is_random(const study::Study& study, const Block& block) {
  const auto scatters = [&](int experiment) { return study.experiments[experiment].model->is_random(); };
  if (block.value == nullptr) {
    return scatters(block.experiment);
  }
  return std::ranges::any_of(block.value->experiments,
                             [&](const std::string& name) { return scatters(place_of_experiment(study, name)); });
}

std::vector<stochastic::Distribution> marginals_of(const study::Study& study) {
  std::vector<stochastic::Distribution> marginals;
  std::ranges::transform(study.parameters, std::back_inserter(marginals), &study::Parameter::prior);
  return marginals;
}

Eigen::VectorXd with_noise(const study::Study& study, Eigen::VectorXd scatter, bool prefer_bands) {
  for (const Block& block : blocks_of(study)) {
    auto own = scatter.segment(block.first, block.size);
    const study::Data* data = block.comparison != nullptr ? &block.comparison->data.value() : nullptr;
    if (data != nullptr && prefer_bands && data->files[0].low) {
      own = (as_vector(data->high) - as_vector(data->low)) / std::sqrt(12.0);  // even over the band
    } else if (!is_random(study, block)) {
      own.setZero();
    }
    own = own.binaryExpr(noise_to_learn(block), [](double a, double b) { return std::hypot(a, b); });
  }
  return scatter;
}

}  // namespace

std::vector<Block> blocks_of(const study::Study& study) {
  std::vector<Block> blocks;
  const auto end = [&] { return blocks.empty() ? 0 : blocks.back().first + blocks.back().size; };
  for (int index = 0; index < std::ssize(study.experiments); ++index) {
    for (const study::Comparison& comparison : study.experiments[index].comparisons) {
      if (!comparison.at.empty() && comparison.data) {
        blocks.push_back({index, &comparison, {}, end(), std::ssize(comparison.at)});
      }
    }
  }
  for (const FieldPart& part : field_parts_of(study)) {
    blocks.push_back({part.experiment, nullptr, part, end(), part.size()});
  }
  for (const study::Value& value : study.values) {
    const int experiment = value.experiments.empty() ? inference::MeasuredSeries::no_test
                                                     : place_of_experiment(study, value.experiments[0]);
    blocks.push_back({experiment, nullptr, {}, end(), 1, &value});
  }
  return blocks;
}

Eigen::VectorXd expected_spread(const study::Study& study, const Eigen::VectorXd& scatter) {
  return with_noise(study, scatter, false);
}

Eigen::VectorXd spread_of_data(const study::Study& study, const Eigen::VectorXd& scatter) {
  return with_noise(study, scatter, true);
}

inference::Measurement measurement_of(const study::Study& study) {
  std::vector<double> values;
  std::vector<double> noise;
  std::vector<double> weights;
  std::vector<inference::MeasuredSeries> series;
  for (const Block& block : blocks_of(study)) {
    series.push_back(series_of(block));
    std::ranges::copy(noise_to_learn(block), std::back_inserter(noise));
    if (block.comparison != nullptr) {
      std::ranges::copy(block.comparison->data->values, std::back_inserter(values));
      std::ranges::copy(block.comparison->weights_of_points(), std::back_inserter(weights));
    } else if (block.value != nullptr) {
      // It counts as much as a point of a curve does in the mean.
      values.push_back(block.value->mean());
      weights.push_back(weights.empty() ? 1 : as_vector(weights).mean());
    } else {
      std::ranges::copy(block.part.measured(), std::back_inserter(values));
      weights.insert(weights.end(), block.size, block.part.weight);
    }
  }
  // A point that a file does not reach is in no series.
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, 0);
  return {as_vector(values), as_vector(noise), as_vector(weights), series};
}

double simulated_value(const study::Study& study, const study::Value& value, std::span<const double> parameters,
                       std::span<const Response> responses) {
  std::vector<Curve> curves;
  for (const std::string& name : value.experiments) {
    const int place = place_of_experiment(study, name);
    const study::Comparison& first = study.experiments[place].comparisons[0];
    curves.push_back(responses[place].channels.curve(first.x, first.y));
  }
  return value.of(parameters, curves);
}

Eigen::VectorXd observation_of(const study::Study& study, std::span<const double> parameters,
                               std::span<const Response> responses) {
  std::vector<double> all;
  for (const Block& block : blocks_of(study)) {
    if (block.comparison != nullptr) {
      std::ranges::copy(compared_values(*block.comparison, responses[block.experiment]), std::back_inserter(all));
    } else if (block.value != nullptr) {
      all.push_back(simulated_value(study, *block.value, parameters, responses));
    } else {
      std::ranges::copy(block.part.simulated(responses), std::back_inserter(all));
    }
  }
  return as_vector(all);
}

inference::Simulations simulations_of(const study::Study& study, const Design& design, Findings* findings) {
  inference::Simulations simulations{.prior = study.copula, .marginals = marginals_of(study)};
  Eigen::Index size = 0;
  for (const Block& block : blocks_of(study)) {
    simulations.curve_sizes.push_back(static_cast<int>(block.size));
    simulations.curve_specimens.push_back(specimens_of(block));
    simulations.curve_is_random.push_back(is_random(study, block));
    size += block.size;
  }
  std::vector<int> ids;
  Eigen::MatrixXd curves(design.table.rows.size(), size);
  for (const SampleRow& row : design.table.rows) {
    if (row.failure.empty()) {
      curves.row(std::ssize(ids)) = observation_of(study, row.parameters, row.responses);
      ids.push_back(row.id);
    }
  }
  curves.conservativeResize(std::ssize(ids), size);

  const WildRows wild = find_wild_rows(curves, simulations.curve_sizes);
  simulations.parameters = design.points(ids, Eigen::indexing::all)(wild.kept, Eigen::indexing::all);
  simulations.curves = curves(wild.kept, Eigen::indexing::all);
  if (findings != nullptr && !wild.rows.empty()) {
    WildSamples found{.size = wild.size, .usual = wild.usual};
    std::ranges::transform(wild.rows, std::back_inserter(found.ids), [&](int row) { return ids[row]; });
    findings->add(found);
  }
  return simulations;
}

inference::Prior prior_of(const study::Study& study) {
  return {marginals_of(study), study.copula, static_cast<int>(study.parameters.size())};
}

}  // namespace mesofit::analysis
