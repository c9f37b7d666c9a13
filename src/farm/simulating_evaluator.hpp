#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "farm/progress.hpp"
#include "farm/stored_evaluator.hpp"

namespace mesofit::farm {

/// Answers from the store what it can, and simulates the rest into it. A derived class says who simulates.
class SimulatingEvaluator : public StoredEvaluator {
 public:
  /// Throws RunError if one experiment of a large batch fails again and again.
  [[nodiscard]] std::vector<Response> evaluate(std::span<const Request> requests, std::string_view activity) final;

  [[nodiscard]] bool can_simulate() const final { return true; }
  [[nodiscard]] bool keeps_fields() const final { return !workload().out.empty(); }

  void announce(std::string_view activity) final;
  void advance(double share) final;

  /// As `outdated`, for the responses that this evaluator has computed itself.
  [[nodiscard]] const std::set<std::pair<int, std::string>>& changes() const { return changes_; }

 protected:
  using Finished = std::function<void(std::size_t request, Response response)>;

  /// The store must outlive this. `teams` is the number of simulations that run at once.
  SimulatingEvaluator(Workload workload, store::Store& store, int teams, ProgressOutput output)
      : StoredEvaluator(std::move(workload), store), teams_(teams), output_(std::move(output)) {}

 private:
  /// Calls `finished` as each response comes in, and may call `waiting` in between.
  virtual void simulate(std::span<const Request> requests, const Finished& finished,
                        const std::function<void()>& waiting) = 0;

  [[nodiscard]] virtual bool is_asked_to_stop() const { return false; }

  void begin_series(std::string_view activity, int most_requests) final;
  void end_series() final { series_.reset(); }

  int teams_;
  ProgressOutput output_;
  std::optional<Progress> series_;
  /// The master's own work, and the seconds after its start at which it was last told of.
  std::string own_work_;
  std::chrono::steady_clock::time_point own_start_;
  double told_at_ = 0;
  std::set<std::pair<int, std::string>> changes_;
};

}  // namespace mesofit::farm
