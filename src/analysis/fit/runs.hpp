#pragma once

#include <map>
#include <vector>

#include "analysis/fit/misfit.hpp"
#include "analysis/fit/parameter_transform.hpp"
#include "core/evaluator.hpp"
#include "core/sample_table.hpp"
#include "search/least_squares.hpp"

namespace mesofit::analysis {

/// Every set of values that a fit has had simulated, and the best of them.
class FitRuns {
 public:
  /// The arguments must outlive this.
  FitRuns(const study::Study& study, Evaluator& evaluator, const Misfit& misfit)
      : study_(study), evaluator_(evaluator), misfit_(misfit) {}

  [[nodiscard]] const study::Study& study() const { return study_; }
  [[nodiscard]] Evaluator& evaluator() const { return evaluator_; }
  [[nodiscard]] const Misfit& misfit() const { return misfit_; }

  /// One batch of simulations, with every experiment for each set.
  [[nodiscard]] std::vector<search::Residuals> evaluate(const std::vector<std::vector<double>>& sets);
  /// The same for a search. The transform is copied.
  [[nodiscard]] search::BatchResiduals in(const ParameterTransform& transform);

  /// A request for each experiment.
  [[nodiscard]] std::vector<Request> requests_for(const std::vector<double>& values) const;

  /// The sets that differ, in their order. Their numbers begin with `first_id`.
  [[nodiscard]] SampleTable table(int first_id) const;
  [[nodiscard]] int count() const { return static_cast<int>(sets_.size()); }
  [[nodiscard]] int reused() const { return reused_; }

  [[nodiscard]] const std::string& first_failure() const { return first_failure_; }

  struct Best {
    /// Empty while all have failed.
    std::vector<double> values;
    Eigen::VectorXd residuals;
    double cost = HUGE_VAL;
  };

  [[nodiscard]] const Best& best() const { return best_; }
  /// As FitSearch::history.
  [[nodiscard]] const Curve& history() const { return history_; }

 private:
  void offer(const std::vector<double>& values, const Eigen::VectorXd& residuals);

  const study::Study& study_;
  Evaluator& evaluator_;
  const Misfit& misfit_;
  std::string first_failure_;
  std::map<std::vector<double>, search::Residuals> known_;
  std::vector<std::vector<double>> sets_;
  int reused_ = 0;
  Best best_;
  Curve history_;
};

}  // namespace mesofit::analysis
