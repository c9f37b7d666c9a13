#pragma once

#include <Eigen/Core>

#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace mesofit::search {

/// The residuals at one point, or nothing if the model failed there. Residuals that are not finite count as a failure.
using Residuals = std::optional<Eigen::VectorXd>;

/// The residuals at each point of a batch, in its order. The points lie in the unit box and do not depend on each
/// other, so the caller may spread them over ranks.
using BatchResiduals = std::function<std::vector<Residuals>(std::span<const Eigen::VectorXd> points)>;

enum class StopReason {
  /// No further progress is being made, or the cost is small enough.
  converged,
  /// The iterations, generations or evaluations are used up.
  budget_spent,
  /// The model failed at every point from which the search could have gone on.
  model_failed,
};

/// A point and what the model gave there.
struct Trial {
  Eigen::VectorXd point;
  /// Empty if the model failed.
  Eigen::VectorXd residuals;
  /// The sum of the squared residuals; infinite if the model failed.
  double cost = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool ok() const { return cost < std::numeric_limits<double>::infinity(); }
};

/// A least-squares problem in the unit box, with a count of the evaluations spent on it.
class Objective {
 public:
  explicit Objective(BatchResiduals residuals, int budget = std::numeric_limits<int>::max())
      : residuals_(std::move(residuals)), budget_(budget) {}

  /// One batch. Points are first moved into the box. Those beyond the budget are not evaluated, and count as failed.
  [[nodiscard]] std::vector<Trial> evaluate_all(std::vector<Eigen::VectorXd> points);
  [[nodiscard]] Trial evaluate(const Eigen::VectorXd& point);

  [[nodiscard]] int evaluations() const { return evaluations_; }
  [[nodiscard]] bool is_spent() const { return evaluations_ >= budget_; }

 private:
  BatchResiduals residuals_;
  int budget_;
  int evaluations_ = 0;
};

}  // namespace mesofit::search
