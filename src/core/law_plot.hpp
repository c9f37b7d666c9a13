#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/curve.hpp"

namespace mesofit {

/// Curves that show a material's constants better than their numbers do. The axes are named like channels.
struct LawPlot {
  std::string title;
  std::string x;
  std::string y;
  /// Each with its label. The first is the one that applies.
  std::vector<std::pair<std::string, Curve>> lines;
  /// What a reader must know of it, in sentences. It may be empty.
  std::string remark;
};

/// A study's materials at some values of its parameters.
struct MaterialSheet {
  /// As TOML, with numbers in place of the expressions.
  std::string text;
  /// By the materials' names, for those that have any.
  std::vector<std::pair<std::string, std::vector<LawPlot>>> plots;
};

}  // namespace mesofit
