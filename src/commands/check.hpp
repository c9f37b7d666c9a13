#pragma once

#include <string>

#include "study/study.hpp"

namespace mesofit::commands {

/// What `mesofit check` prints about a study: what is in it, what each command would run, and what its design will
/// cost. A trial needs MPI and PETSc to be running. Throws InputError, or RunError if the trial fails.
[[nodiscard]] std::string describe_check(const std::filesystem::path& file, const study::Overrides& overrides,
                                         const std::filesystem::path& out = {}, bool has_trial = false);

}  // namespace mesofit::commands
