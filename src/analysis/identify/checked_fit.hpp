#pragma once

#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "inference/identification.hpp"
#include "study/study.hpp"

namespace mesofit::analysis {

/// Real simulations at a best point of the forward network.
struct CheckedFit {
  /// In the unit cube.
  Eigen::VectorXd point;
  /// Each usable set of specimens has a request and a response for each experiment.
  std::vector<std::vector<Request>> requests;
  std::vector<std::vector<Response>> responses;
  /// The reason of each other set.
  std::vector<std::string> failures;
  /// The usable ones' mean at the comparison points, and its variance.
  Eigen::VectorXd mean;
  Eigen::VectorXd variance_of_mean;
  /// All simulations that were run on the way to it, and the sum of their times.
  int simulations = 0;
  double seconds = 0;
};

/// Simulates the network's best point, with several sets of aggregates if they are random. Where the simulations
/// differ from the network by more than chance, the difference corrects it and the search is repeated. Returns the
/// point whose simulations came closest to the data; it has none if all failed, or if the evaluator cannot simulate.
///
/// The best point is the posterior's mode, unless the study has weights. Each comparison point then also goes by its
/// noise and by the scatter between specimens there. Otherwise the fit would give up the stiffness, which all specimens
/// share, to match a tail that depends on the chance path of one crack.
[[nodiscard]] CheckedFit check_best_fit(const study::Study& study, Evaluator& evaluator,
                                        const inference::Identification& identification);

/// Adds the fit's curves and band to the summary, and runs one of its specimens again for the fields.
void add_best_fit(const study::Study& study, Evaluator& evaluator, const CheckedFit& fit,
                  const inference::ForwardModel& forward, Summary& summary);

}  // namespace mesofit::analysis
