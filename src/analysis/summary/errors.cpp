#include "analysis/summary/errors.hpp"

#include <cmath>

namespace mesofit::analysis {

double typical_size(const std::vector<ErrorSize>& sizes) {
  double squares = 0;
  for (const auto& [size, probability] : sizes) {
    squares += probability * size * size;
  }
  return std::sqrt(squares);
}

}  // namespace mesofit::analysis
