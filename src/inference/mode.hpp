#pragma once

#include <Eigen/Core>

#include <optional>

#include "inference/likelihood.hpp"
#include "inference/predictor.hpp"

namespace mesofit::inference {

struct ModeOptions {
  Seed seed = 0;
  ModelError model_error;
  /// Points of the unit cube, a row each; there must be one.
  Eigen::MatrixXd starts;
  /// The generations of an evolutionary search without progress that end it. With none, there is only a descent from
  /// the first start.
  int patience = 0;
  /// As in Likelihood.
  int most_cases = 12;
  /// If it is not to be learned from the replicates.
  std::optional<SpecimenScatter> scatter;
};

/// Where the density of the scores is highest, and the likelihood that the model's slopes there give.
struct Mode {
  Eigen::VectorXd scores;
  Likelihood likelihood;
};

/// The readings that the likelihood is to judge for each row of `points`: see Likelihood::mean_deviations. `shift` is
/// added to all of the model's, unless it is empty.
[[nodiscard]] Eigen::MatrixXd readings_to_judge(const Predictor& predictor, const Likelihood& likelihood,
                                                const Eigen::MatrixXd& points, const Eigen::RowVectorXd& shift = {});

/// The likelihood depends on the mode, and the mode on the likelihood. So a first search takes all errors for
/// independent, and then the two are renewed in turn. Throws RunError if the model fails everywhere.
[[nodiscard]] Mode find_mode(const Predictor& predictor, const Observed& observed, const ModeOptions& options);

}  // namespace mesofit::inference
