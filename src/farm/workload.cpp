#include "farm/workload.hpp"

#include <fmt/format.h>

#include <bit>

namespace mesofit::farm {
namespace {

std::string name_with(const Workload& workload, const Request& request, std::uint64_t detail) {
  Seed digest = derive_seed(workload.experiments[request.experiment].identity, "", request.seed);
  for (const double value : request.parameters) {
    digest = derive_seed(digest, "", std::bit_cast<std::uint64_t>(value));
  }
  return fmt::format("{:016x}", derive_seed(digest, "", detail));
}

}  // namespace

store::Key Workload::key_of(const Request& request) const {
  const Experiment& experiment = experiments[request.experiment];
  return {experiment.identity, request.parameters, experiment.model->is_random() ? request.seed : 0};
}

std::string Workload::name_of(const Request& request) const {
  return name_with(*this, request, std::bit_cast<std::uint64_t>(timeout.value_or(0)));
}

// A run that writes fields also keeps its snapshots.
Checkpoints Workload::checkpoints_of(const Request& request) const {
  return {out / "checkpoints" / name_with(*this, request, request.fields.empty() ? 0 : 1), seconds_between_checkpoints};
}

}  // namespace mesofit::farm
