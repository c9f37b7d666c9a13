#pragma once

#include "analysis/predict.hpp"
#include "study/study.hpp"

namespace mesofit::commands {

/// Reads the draws and the errors that `identify` or `fit` has left in the study's `posterior_folder`, for the study's
/// own parameters. A result of the first release has no errors, which then follow their prior. Throws InputError.
[[nodiscard]] analysis::Knowledge read_posterior(const study::Study& study);

}  // namespace mesofit::commands
