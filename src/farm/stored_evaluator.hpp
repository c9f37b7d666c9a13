#pragma once

#include <map>
#include <set>
#include <string>

#include "farm/workload.hpp"

namespace mesofit::farm {

/// Answers from what an output folder holds, and computes nothing. It needs no MPI, and disturbs no running command.
class StoredEvaluator : public Evaluator {
 public:
  /// The arguments must outlive this.
  StoredEvaluator(const Workload& workload, const store::Store& store);

  /// What is not stored is a failure.
  [[nodiscard]] std::vector<Response> evaluate(std::span<const Request> requests, std::string_view activity) override;

  /// Not a failure that deserves another try: one of the machine, or one under a shorter time limit.
  [[nodiscard]] const Response* stored(const Request& request) const override;

 protected:
  /// Lets a failure stand for the rest of this command.
  void settle(store::Key key) { settled_.insert(std::move(key)); }

 private:
  const Workload& workload_;
  const store::Store& store_;
  std::map<std::string, Response> crashed_;
  std::set<store::Key> settled_;
};

}  // namespace mesofit::farm
