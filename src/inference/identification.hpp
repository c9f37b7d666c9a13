#pragma once

#include <Eigen/Core>

#include <memory>
#include <optional>
#include <vector>

#include "core/random.hpp"
#include "inference/chain.hpp"
#include "inference/data.hpp"
#include "inference/forward_model.hpp"
#include "inference/inverse_model.hpp"
#include "inference/plausibility.hpp"
#include "inference/posterior.hpp"
#include "inference/region.hpp"

namespace mesofit::inference {

/// With fewer simulations, too few are held out to say how far a network errs.
inline constexpr int least_simulations = 12;

struct IdentificationOptions {
  Seed seed = 0;
  ModelError model_error;
  /// If there is one, the posterior is sampled on it, and has no error of a network.
  ExactModel exact;
  /// The number of folds in the cross-validation, and so of networks in each ensemble. The time grows in proportion.
  int folds = 5;
  /// For the forward networks, and for the inverse ones.
  NetworkShelf shelf;
  NetworkShelf inverse_shelf;
  Watch watch;
};

/// The forward network with what it has learned from. It holds for any measurement at the same comparison points.
struct Surrogate {
  /// Those within the network's region.
  Simulations simulations;
  std::vector<networks::Fold> folds;
  ForwardModel forward;
};

/// `noise` is the standard deviation of one specimen's measurement at each comparison point. Throws RunError if
/// `region` has fewer than `least_simulations`, or a number is not finite, or a noise not positive.
[[nodiscard]] Surrogate train_surrogate(const Simulations& simulations, const Eigen::VectorXd& noise,
                                        const IdentificationOptions& options = {}, const Region& region = {});

/// All that is learned from the simulations, for measurements with one noise.
struct TrainedModels : Surrogate {
  SpecimenMeans means;
  InverseModel inverse;
  /// None for an exact model, which needs no simulations to judge by.
  std::optional<PlausibilityTest> plausibility_test;
};

/// As `train_surrogate`.
[[nodiscard]] std::shared_ptr<const TrainedModels> train(const Simulations& simulations, const Eigen::VectorXd& noise,
                                                         const IdentificationOptions& options = {},
                                                         const Region& region = {});

/// All points are in the unit cube of the whole prior, after further rounds too.
struct Identification {
  std::shared_ptr<const TrainedModels> models;
  Predictor predictor;
  Mode mode;
  /// Has the posterior.
  Chain chain;
  Plausibility plausibility;
  /// The inverse network's answer. It takes the model as exact, and has one peak for each parameter.
  Posterior instant;

  [[nodiscard]] const Posterior& posterior() const { return chain.posterior; }
};

/// Applies one training to a measurement: the search for the mode starts at the inverse network's answer, and the
/// chains then sample the posterior.
[[nodiscard]] Identification identify(std::shared_ptr<const TrainedModels> models, const Measurement& measurement,
                                      const IdentificationOptions& options = {});

/// Both steps: from simulations and a measurement to the posterior, and whether to believe it.
[[nodiscard]] Identification identify(const Simulations& simulations, const Measurement& measurement,
                                      const IdentificationOptions& options = {});

/// The same posterior by `draw_quickly`, which takes hundredths of a second.
struct QuickIdentification {
  Posterior posterior;
  Plausibility plausibility;
  /// The model's values at all comparison points, at the mode.
  Eigen::VectorXd curve;
  /// As Likelihood::widening_by_network.
  double widening = 1;
  /// Whether an exact model could not have produced the data.
  bool is_missed = false;
};

[[nodiscard]] QuickIdentification identify_quickly(const Surrogate& surrogate, const Measurement& measurement,
                                                   const IdentificationOptions& options = {});

/// What the posterior would be if the model were exact.
[[nodiscard]] Posterior posterior_of_exact_model(const Identification& identification, Seed seed);

/// For each parameter, whether the inverse network puts it elsewhere than the posterior does, or has a very different
/// width. Both are estimated from few simulations, and differ by chance.
[[nodiscard]] std::vector<bool> disagreements(const Posterior& posterior, const Posterior& instant);

/// The residuals of curves, a row each, whose sum of squares the best fit minimises. They are those of the likelihood,
/// unless the measurement has weights. Each then goes by its noise, which is that of one specimen.
[[nodiscard]] RowFunction misfit_of_curves(const Identification& identification, const Measurement& measurement);

/// Finds the best fit with `correction` added to every curve, which is one step of output space mapping. The correction
/// is empty at first. Later it is the mean of real simulations at the last point, less the network's curve there.
[[nodiscard]] Eigen::VectorXd corrected_best_fit(const Identification& identification, const Measurement& measurement,
                                                 const Eigen::VectorXd& correction, Seed seed = 0);

}  // namespace mesofit::inference
