#include "stochastic/ranks.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace mesofit::stochastic {

Eigen::MatrixXd unit_ranks(const Eigen::MatrixXd& values) {
  const int rows = static_cast<int>(values.rows());
  Eigen::MatrixXd ranks(rows, values.cols());
  std::vector<std::pair<double, int>> order(rows);
  for (int column = 0; column < values.cols(); ++column) {
    for (int row = 0; row < rows; ++row) {
      order[row] = {values(row, column), row};
    }
    std::sort(order.begin(), order.end());
    for (int rank = 0; rank < rows; ++rank) {
      ranks(order[rank].second, column) = (rank + 0.5) / rows;
    }
  }
  return ranks;
}

}  // namespace mesofit::stochastic
