#pragma once

#include "farm/farm.hpp"
#include "farm/simulating_evaluator.hpp"

namespace mesofit::farm {

/// Has the teams of a farm simulate. For the master.
class FarmEvaluator final : public SimulatingEvaluator {
 public:
  /// Farm and store must outlive this.
  FarmEvaluator(Farm& farm, store::Store& store, ProgressOutput output)
      : SimulatingEvaluator(farm.workload(), store, farm.working_teams(), std::move(output)), farm_(farm) {}

 private:
  void simulate(std::span<const Request> requests, const Finished& finished,
                const std::function<void()>& waiting) override {
    farm_.run(requests, finished, waiting);
  }

  [[nodiscard]] bool is_asked_to_stop() const override { return farm_.is_asked_to_stop(); }

  Farm& farm_;
};

}  // namespace mesofit::farm
