#include "stochastic/chain_resampling.hpp"

namespace mesofit::stochastic {

std::vector<int> resample(const Eigen::VectorXd& weights, int count, Random& random) {
  const double spacing = weights.sum() / count;
  const double offset = random.uniform();
  std::vector<int> indices(count);
  int index = 0;
  double running_sum = weights[0];
  for (int tooth = 0; tooth < count; ++tooth) {
    while (index + 1 < weights.size() && running_sum <= (tooth + offset) * spacing) {
      running_sum += weights[++index];
    }
    indices[tooth] = index;
  }
  return indices;
}

}  // namespace mesofit::stochastic
