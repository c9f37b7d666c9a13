#pragma once

#include <string>

#include "study/study.hpp"

namespace mesofit::workflows {

/// What `mesofit check` prints about a study that has been read: what is in it, and what each command would run.
[[nodiscard]] std::string describe_plan(const study::Study& study);

}  // namespace mesofit::workflows
