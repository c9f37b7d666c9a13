#pragma once

#include <string_view>

#include "study/study.hpp"

/// What several commands need of a study.
namespace mesofit::workflows {

/// Throws InputError unless the study has something that differs from sample to sample.
void check_variation(const study::Study& study);

/// Throws InputError unless there are parameters, or measurements for all curves, as this command needs.
void check_has_parameters(const study::Study& study, std::string_view command);
void check_has_data(const study::Study& study, std::string_view command);

/// Throws InputError unless networks can learn from the design.
void check_learnable(const study::Study& study);

/// Adds a warning if so few samples make the verdicts say more about the design than about the test.
void warn_of_few_samples(const study::Study& study, std::size_t samples, std::vector<Warning>& warnings);

}  // namespace mesofit::workflows
