#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

#include "core/error.hpp"

/// Trained networks as plain lists of numbers, in which form they are stored. A table is its number of rows, its number
/// of columns, and its entries column by column.
namespace mesofit::networks {

inline void append_table(const Eigen::MatrixXd& table, std::vector<double>& numbers) {
  numbers.insert(numbers.end(), {static_cast<double>(table.rows()), static_cast<double>(table.cols())});
  numbers.insert(numbers.end(), table.data(), table.data() + table.size());
}

/// Gives the tables back in their order. It refers to the numbers.
class TableReader {
 public:
  explicit TableReader(std::span<const double> numbers) : rest_(numbers) {}

  [[nodiscard]] bool is_used_up() const { return rest_.empty(); }

  /// Throws RunError if there is none.
  [[nodiscard]] Eigen::MatrixXd next() {
    const auto left = static_cast<double>(rest_.size());
    if (left < 2 || !(rest_[0] >= 0 && rest_[1] >= 0 && rest_[0] * rest_[1] <= left - 2)) {
      throw RunError("a stored network is damaged; name another folder with --out");
    }
    Eigen::MatrixXd table = Eigen::MatrixXd::Map(rest_.data() + 2, static_cast<Eigen::Index>(rest_[0]),
                                                 static_cast<Eigen::Index>(rest_[1]));
    rest_ = rest_.subspan(2 + table.size());
    return table;
  }

 private:
  std::span<const double> rest_;
};

}  // namespace mesofit::networks
