#pragma once

#include "learning/identification.hpp"
#include "workflows/design.hpp"

namespace mesofit::workflows {

/// Learns from the design, and then from each of the study's further rounds, which it simulates and adds to the
/// design. Returns the last identification, and notes each round in the result.
[[nodiscard]] learning::Identification identify_in_rounds(const Job& job,
                                                          const learning::IdentificationOptions& options,
                                                          Design& design, report::Result& result);

}  // namespace mesofit::workflows
