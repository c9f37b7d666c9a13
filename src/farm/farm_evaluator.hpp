#pragma once

#include <set>
#include <vector>

#include "core/evaluator.hpp"
#include "farm/farm.hpp"
#include "farm/progress.hpp"
#include "store/store.hpp"

namespace mesofit::farm {

/// Answers from the store what it can, and has the farm compute the rest into it. For the master.
class FarmEvaluator final : public Evaluator {
 public:
  /// `models` holds each experiment's identity from Store::enrol. Farm and store must outlive this.
  FarmEvaluator(Farm& farm, store::Store& store, std::vector<std::uint64_t> models, ProgressOutput output)
      : farm_(farm), store_(store), models_(std::move(models)), output_(output) {}

  [[nodiscard]] std::vector<Response> evaluate(std::span<const Request> requests, std::string_view activity) override;
  [[nodiscard]] const Response* stored(const Request& request) const override;

 private:
  [[nodiscard]] store::Key key_of(const Request& request) const;

  Farm& farm_;
  store::Store& store_;
  std::vector<std::uint64_t> models_;
  ProgressOutput output_;
  /// A failure of the machine stands for the rest of this command.
  std::set<store::Key> failed_now_;
};

}  // namespace mesofit::farm
