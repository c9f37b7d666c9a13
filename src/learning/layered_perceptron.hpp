#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/random.hpp"

namespace mesofit::learning {

/// A perceptron with any number of hidden layers of tanh units, and one linear output (Unger 2009, 6.2.2). It is small,
/// and quick for one sample at a time. Its weights are part of a material's file; it has none of the Hessian that
/// Perceptron gives the Bayesian networks.
class LayeredPerceptron {
 public:
  static constexpr int most_units = 32;
  using Units = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_units>;

  LayeredPerceptron() = default;
  /// `sizes` are those of the input and of each hidden layer. The weights lie unit by unit, each with its bias last.
  /// Throws std::invalid_argument if they do not fit.
  LayeredPerceptron(std::vector<int> sizes, std::vector<double> weights);

  [[nodiscard]] static int count_weights(const std::vector<int>& sizes);

  [[nodiscard]] const std::vector<int>& sizes() const { return sizes_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  /// The output, and its derivative as the input moves along `direction`.
  [[nodiscard]] std::array<double, 2> evaluate(Units input, Units direction) const;

  /// The output. `gradient` receives its derivative by each weight.
  double differentiate(const Units& input, Eigen::Ref<Eigen::VectorXd> gradient) const;

 private:
  std::vector<int> sizes_;
  std::vector<double> weights_;
};

/// A row for each sample. Inputs should be of the order of one.
struct Regression {
  Eigen::MatrixXd inputs;
  Eigen::VectorXd targets;
  /// Factors on the errors.
  Eigen::VectorXd weights;
};

struct TrainedPerceptron {
  LayeredPerceptron network;
  /// The root mean square of the weighted errors of the samples that it did not learn from.
  double error = 0;
  int iterations = 0;
};

/// By Levenberg-Marquardt steps (6.2.3.1), which stop early when the error of a fifth of the samples stops falling
/// (6.2.4.3). It is the best of several starts.
[[nodiscard]] TrainedPerceptron train_perceptron(const Regression& data, const std::vector<int>& hidden_sizes,
                                                 Seed seed);

}  // namespace mesofit::learning
