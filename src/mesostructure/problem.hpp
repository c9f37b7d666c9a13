#pragma once

#include <string>

namespace mesofit::mesostructure {

/// Why a geometry cannot be built, in the words of an InputError. The caller knows where the user described it.
struct Problem {
  std::string cause;
  std::string remedy;
};

}  // namespace mesofit::mesostructure
