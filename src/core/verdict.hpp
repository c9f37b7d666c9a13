#pragma once

namespace mesofit {

/// Whether the data identify a parameter.
enum class Verdict { yes, weakly, no };

}  // namespace mesofit
