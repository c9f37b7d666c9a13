#pragma once

#include "inference/identification.hpp"

namespace mesofit::inference {

/// Tries the posterior on simulations whose parameters are known, up to 200 of them. Each gets the noise, and errors of
/// the sizes that the measured data have shown. Its posterior then comes from the same likelihood, with the network
/// that has not seen it. Where a posterior is costly, fewer are tried.
[[nodiscard]] Validation validate(const Identification& identification, const IdentificationOptions& options);

}  // namespace mesofit::inference
