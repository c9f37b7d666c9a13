#pragma once

#include <vector>

#include "core/error.hpp"

namespace mesofit::materials {

/// The ways in which a learned law has been asked for what it was not trained on.
struct Strays {
  bool length = false;
  bool strain = false;
  bool compression = false;

  void operator|=(const Strays& more) {
    length |= more.length;
    strain |= more.strain;
    compression |= more.compression;
  }

  /// `outside-training`, if there is any.
  void warn(std::vector<Warning>& warnings) const;
};

}  // namespace mesofit::materials
