#pragma once

#include <fmt/format.h>

#include <string>

#include "core/text.hpp"
#include "study/study.hpp"

namespace mesofit::commands {

/// What the flags of a command have asked for.
struct Choices {
  study::Overrides overrides;
  /// Whether to simulate nothing, and report from the samples so far.
  bool is_partial = false;
  /// Whether `check` is to measure the cost of a sample.
  bool has_trial = false;
};

/// A flag that only some commands have.
struct Flag {
  const char* name;
  const char* help;
  /// What the help calls its value. A switch has none.
  const char* value_name = nullptr;
  bool may_repeat = false;
  /// Whether several values may follow it at once.
  bool takes_many = false;
  /// A flag that cannot be given with it, if any.
  const char* excludes = nullptr;
  /// Called for each value, or for a switch with an empty one. Throws InputError.
  void (*apply)(const std::string& value, Choices& choices);
  /// The words by which a job script passes it on. `submit` and `check` take only flags that have this.
  std::string (*in_job_script)(const study::Study&) = nullptr;
};

extern const Flag samples_flag;
extern const Flag retry_flag;
extern const Flag partial_flag;
extern const Flag trial_flag;
extern const Flag cross_validate_flag;

/// CLI11's own conversion would read 010 as 8, and -1 as a large seed. Throws InputError.
template <class Number>
[[nodiscard]] Number whole_number(const std::string& flag, const std::string& text, Number least, Number most) {
  const std::optional<Number> value = as_number<Number>(text);
  if (!value || *value < least || *value > most) {
    throw InputError({.key = flag}, fmt::format("\"{}\" cannot be used", text),
                     fmt::format("give a whole number from {} to {}", least, most));
  }
  return *value;
}

}  // namespace mesofit::commands
