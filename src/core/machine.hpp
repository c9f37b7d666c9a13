#pragma once

#include <cstdint>

/// What this process may use of its machine. A container or a batch job limits that by a control group, of either
/// version, and so may each group above its own.
namespace mesofit {

[[nodiscard]] double available_bytes();

/// By its affinity and its quota. Two hardware threads of one core count as two.
[[nodiscard]] int available_cores();

/// How many processes the kernel has killed for lack of memory, in this control group or else on the whole machine.
[[nodiscard]] std::int64_t kills_for_memory();

}  // namespace mesofit
