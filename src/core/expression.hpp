#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace mesofit {

/// A formula of named variables, such as `0.7 * ft` or `x < 1 ? x : exp(1 - x)`. Not for two threads at once.
class Expression {
 public:
  /// Throws InputError at `where` if the text is no formula of these variables.
  Expression(const std::string& text, std::span<const std::string> variables, const Location& where);

  /// `values` are in the order of the variables. The result may be infinite or not a number.
  [[nodiscard]] double operator()(std::span<const double> values) const;

  /// The places of the variables that occur, rising.
  [[nodiscard]] const std::vector<int>& used() const { return used_; }

  /// Whether a variable may bear this name: letters, digits and `_`, no digit first, and no function's name.
  [[nodiscard]] static bool is_free_name(const std::string& name);

 private:
  struct Parser;
  std::shared_ptr<Parser> parser_;
  std::vector<int> used_;
};

}  // namespace mesofit
