#pragma once

#include <Eigen/Core>

/// What the draws of one quantity say about the Markov chains that made them, after Vehtari, Gelman, Simpson, Carpenter
/// and Bürkner (2021). `chains` has a column a chain, and at least eight rows. Each chain is split in halves, so that a
/// drift shows, and only ranks are used, so that heavy tails do no harm.
namespace mesofit::stochastic {

/// The root of the variance of all draws over that within a chain, for the normal scores of the draws or of their
/// distances from the median, whichever is larger. It is near 1 if the chains agree, and infinite if none moves.
[[nodiscard]] double r_hat(const Eigen::MatrixXd& chains);

/// How many independent draws would tell the centre of the distribution as well.
[[nodiscard]] double bulk_effective_size(const Eigen::MatrixXd& chains);
/// The same for the worse of its 5 % and 95 % quantiles.
[[nodiscard]] double tail_effective_size(const Eigen::MatrixXd& chains);

/// Whether the density of `draws` has a valley, less than a third as high as the peaks on both sides of it and by
/// more than chance, with at least 3 % of the draws on each side.
[[nodiscard]] bool has_two_peaks(const Eigen::VectorXd& draws, double effective_size);

}  // namespace mesofit::stochastic
