#include "farm/workload.hpp"

#include <fmt/format.h>

#include <bit>

namespace mesofit::farm {

store::Key Workload::key_of(const Request& request) const {
  const Experiment& experiment = experiments[request.experiment];
  return {experiment.identity, request.parameters, experiment.model->is_random() ? request.seed : 0};
}

std::string Workload::name_of(const Request& request) const {
  Seed digest = derive_seed(experiments[request.experiment].identity, "", request.seed);
  for (const double value : request.parameters) {
    digest = derive_seed(digest, "", std::bit_cast<std::uint64_t>(value));
  }
  return fmt::format("{:016x}", derive_seed(digest, "", std::bit_cast<std::uint64_t>(timeout.value_or(0))));
}

}  // namespace mesofit::farm
