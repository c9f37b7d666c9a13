#pragma once

#include "farm/farm.hpp"
#include "farm/progress.hpp"
#include "farm/stored_evaluator.hpp"

namespace mesofit::farm {

/// Answers from the store what it can, and has the farm compute the rest into it. For the master.
class FarmEvaluator final : public StoredEvaluator {
 public:
  /// Farm and store must outlive this.
  FarmEvaluator(Farm& farm, store::Store& store, ProgressOutput output)
      : StoredEvaluator(farm.workload(), store), farm_(farm), journal_(store), output_(std::move(output)) {}

  /// Throws RunError if one experiment of a large batch fails again and again.
  [[nodiscard]] std::vector<Response> evaluate(std::span<const Request> requests, std::string_view activity) override;
  void announce(std::string_view activity) override;

  /// As `outdated`, for the responses that this command has computed itself.
  [[nodiscard]] const std::set<std::pair<int, std::string>>& changes() const { return changes_; }

 private:
  void begin_series(std::string_view activity, int most_requests) override;
  void end_series() override { series_.reset(); }

  Farm& farm_;
  store::Store& journal_;
  ProgressOutput output_;
  std::optional<Progress> series_;
  std::set<std::pair<int, std::string>> changes_;
};

}  // namespace mesofit::farm
