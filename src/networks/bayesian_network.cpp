#include "networks/bayesian_network.hpp"

#include <algorithm>

#include "networks/evidence_training.hpp"

namespace mesofit::networks {

BayesianNetwork::BayesianNetwork(const TrainingSet& data, const BayesianNetworkOptions& options)
    : input_scaling_(data.inputs), target_scaling_(data.targets), outputs_(data.targets.cols()) {
  constexpr int most_weights = 1000;
  constexpr int outputs_of_part = 6;
  constexpr int hidden_units_of_part = 7;

  const Eigen::Index inputs = data.inputs.cols();
  const bool is_split =
      options.hidden_units * (inputs + 1) + outputs_ * (options.hidden_units + inputs + 1) > most_weights;
  const Eigen::Index count = is_split ? (outputs_ + outputs_of_part - 1) / outputs_of_part : 1;
  const Eigen::MatrixXd targets = target_scaling_.apply(data.targets);
  TrainingSet standardised{.inputs = input_scaling_.apply(data.inputs), .weights = data.weights};
  if (data.weights.size() == 0) {
    standardised.weights.setOnes(data.inputs.rows());
  }
  for (Eigen::Index part = 0; part < count; ++part) {
    const Eigen::Index first = part * outputs_ / count;
    standardised.targets = targets.middleCols(first, (part + 1) * outputs_ / count - first);
    BayesianNetworkOptions own = options;
    own.watch = options.watch.piece(part, count);
    if (count > 1) {
      own.seed = derive_seed(options.seed, "part", part);
      own.hidden_units = std::min(options.hidden_units, hidden_units_of_part);
    }
    parts_.push_back(train(standardised, own));
  }
}

BayesianNetwork::Part BayesianNetwork::train(const TrainingSet& standardised, const BayesianNetworkOptions& options) {
  // The first updates re-estimate only the noise. Priors that were fitted to untrained weights would shrink the hidden
  // layer to zero, from where it does not recover.
  constexpr int warm_up_updates = 6;
  // How often priors and noise are re-estimated in all.
  constexpr int updates = 26;

  const auto& [inputs, targets, weights] = standardised;
  EvidenceTraining training(
      {static_cast<int>(inputs.cols()), options.hidden_units, static_cast<int>(targets.cols()), options.seed}, inputs,
      targets, weights);
  if (options.earlier != nullptr) {
    training.resume(*options.earlier);
  }
  for (int update = 0; update < updates && options.earlier == nullptr; ++update) {
    options.watch(static_cast<double>(update) / updates);
    for (int step = 0; step < options.steps_per_update; ++step) {
      training.improve_weights();
    }
    training.update_hyperparameters(update >= warm_up_updates);
  }
  return {training.perceptron(), training.group_precisions(), training.noise_covariance(),
          training.weight_covariance()};
}

// Each part is its numbers of inputs, hidden units and outputs, and then its weights.
BayesianNetwork::BayesianNetwork(TableReader& stored) : input_scaling_(stored), target_scaling_(stored) {
  while (!stored.is_used_up()) {
    const Eigen::MatrixXi sizes = stored.next().cast<int>();
    parts_.push_back({{sizes(0), sizes(1), sizes(2), 0}});
    parts_.back().perceptron.set_weights(stored.next());
    outputs_ += sizes(2);
  }
}

void BayesianNetwork::store(std::vector<double>& numbers) const {
  input_scaling_.store(numbers);
  target_scaling_.store(numbers);
  for (const Part& part : parts_) {
    const Perceptron& own = part.perceptron;
    append_table(Eigen::Vector3i(own.inputs(), own.hidden_units(), own.outputs()).cast<double>(), numbers);
    append_table(own.weights(), numbers);
  }
}

void BayesianNetwork::store_training(std::vector<double>& numbers) const {
  for (const Part& part : parts_) {
    append_table(part.perceptron.weights(), numbers);
    append_table(part.group_precisions, numbers);
    append_table(part.noise_covariance, numbers);
  }
}

Eigen::MatrixXd BayesianNetwork::mean(const Eigen::MatrixXd& inputs) const {
  const Eigen::MatrixXd standardised = input_scaling_.apply(inputs);
  Eigen::MatrixXd outputs(inputs.rows(), outputs_);
  for (int first = 0; const Part& part : parts_) {
    outputs.middleCols(first, part.perceptron.outputs()) = part.perceptron.evaluate(standardised);
    first += part.perceptron.outputs();
  }
  return target_scaling_.undo(outputs);
}

Eigen::MatrixXd BayesianNetwork::covariance_from(const std::function<Eigen::MatrixXd(const Part&)>& of_part) const {
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(outputs_, outputs_);
  for (int first = 0; const Part& part : parts_) {
    const int size = part.perceptron.outputs();
    covariance.block(first, first, size, size) = of_part(part);
    first += size;
  }
  return target_scaling_.undo_covariance(covariance);
}

Eigen::MatrixXd BayesianNetwork::noise_covariance() const {
  return covariance_from([](const Part& part) { return part.noise_covariance; });
}

Eigen::MatrixXd BayesianNetwork::model_covariance(const Eigen::RowVectorXd& input) const {
  return covariance_from([&](const Part& part) {
    const Eigen::RowVectorXd features = part.perceptron.features(input_scaling_.apply(input));
    const Eigen::MatrixXd gram = features.transpose() * features;
    return part.perceptron.output_covariance(gram, part.weight_covariance);
  });
}

Eigen::MatrixXd BayesianNetwork::predictive_covariance(const Eigen::RowVectorXd& input) const {
  return noise_covariance() + model_covariance(input);
}

Eigen::VectorXd BayesianNetwork::input_relevance() const {
  const int inputs = parts_[0].perceptron.inputs();
  Eigen::VectorXd relevance = Eigen::VectorXd::Zero(inputs);
  for (const Part& part : parts_) {
    relevance += part.group_precisions.head(inputs).cwiseInverse() +
                 part.group_precisions.segment(inputs, inputs).cwiseInverse();
  }
  return relevance;
}

}  // namespace mesofit::networks
