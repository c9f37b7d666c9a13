#include "core/error.hpp"

#include <fmt/format.h>

namespace mesofit {

std::string Location::text() const {
  std::string result = file;
  if (line > 0) {
    result += fmt::format(":{}", line);
  }
  if (!key.empty()) {
    result += (result.empty() ? "" : ": ") + key;
  }
  return result;
}

InputError::InputError(const Location& where, std::string_view cause, std::string_view remedy)
    : std::runtime_error(fmt::format("{}{}{}; {}", where.text(), where.text().empty() ? "" : ": ", cause, remedy)),
      where_(where),
      cause_(cause),
      remedy_(remedy) {}

}  // namespace mesofit
