#pragma once

#include "commands/command.hpp"

namespace mesofit::commands {

/// What `identify --each` runs.
[[nodiscard]] report::Report run_each(const Job& job);

}  // namespace mesofit::commands
