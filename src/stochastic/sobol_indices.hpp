#pragma once

#include <Eigen/Core>

#include <functional>

#include "core/random.hpp"
#include "stochastic/copula.hpp"

namespace mesofit::stochastic {

/// How the variance of a function divides among its inputs. Over `variance`, the other two are Sobol's indices.
struct VarianceParts {
  double variance = 0;
  /// What would go, on average, if the input were known.
  Eigen::VectorXd first;
  /// What would be left, on average, if all other inputs were known.
  Eigen::VectorXd total;
};

/// A value for each row of normal scores.
using ScoreFunction = std::function<Eigen::VectorXd(const Eigen::MatrixXd&)>;

/// Saltelli's and Jansen's estimators on Sobol points. Inputs are redrawn from their conditional distributions
/// (Kucherenko, Tarantola and Annoni 2012), so under correlation `first` includes what an input tells of the others,
/// and may exceed `total`.
[[nodiscard]] VarianceParts divide_variance(const ScoreFunction& function, int dimensions, const Copula& copula,
                                            Seed seed);

}  // namespace mesofit::stochastic
