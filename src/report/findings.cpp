#include "report/findings.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/channels.hpp"
#include "core/text.hpp"
#include "report/numbers.hpp"

namespace mesofit::report {
namespace {

/// Leaves out the words that start like a number. `beam2` and `0.3` differ in that.
std::string without_numbers(std::string_view reason) {
  std::string words;
  bool in_number = false;
  bool starts_word = true;
  for (const char c : reason) {
    const bool is_gap = std::string_view(" (=:").find(c) != std::string_view::npos;
    in_number = !is_gap && (in_number || (starts_word && (c == '-' || (c >= '0' && c <= '9'))));
    starts_word = is_gap;
    if (!in_number) {
      words += c;
    }
  }
  return words;
}

}  // namespace

std::string_view word_for(Identifiable verdict) {
  return verdict == Identifiable::yes ? "yes" : verdict == Identifiable::weakly ? "weakly" : "no";
}

RoundedEstimate rounded(const Estimate& estimate) {
  const Notation notation = Notation::for_uncertainty(estimate.estimate, estimate.std);
  return {notation(estimate.estimate), notation(estimate.std), notation(estimate.interval[0]),
          notation(estimate.interval[1]), notation(estimate.best_fit)};
}

std::string peak_unit(const Comparison& comparison) {
  const std::string unit = channel_unit(comparison.y);
  return unit == "1" ? "" : unit;
}

std::string work_unit(const Comparison& comparison) {
  const std::string x = channel_unit(comparison.x);
  if (x.empty() || channel_unit(comparison.y).empty()) {
    return "";
  }
  return std::string(trimmed(peak_unit(comparison) + " " + (x == "1" ? "" : x)));
}

std::string with_unit(double value, std::string_view unit) {
  return significant(value) + (unit.empty() ? "" : " ") + std::string(unit);
}

const Warning* outside_model(const Result& result) {
  const auto found = std::ranges::find(result.warnings, "data-outside-model", &Warning::code);
  return found == result.warnings.end() ? nullptr : &*found;
}

std::vector<FailureGroup> failure_groups(const Result& result) {
  std::vector<FailureGroup> groups;
  std::map<std::string, std::size_t> places;
  for (int id = 0; const Sample& sample : result.samples) {
    if (!sample.failure.empty()) {
      const auto [place, is_new] = places.try_emplace(without_numbers(sample.failure), groups.size());
      if (is_new) {
        groups.push_back({sample.failure});
      }
      groups[place->second].samples.push_back(id);
    }
    ++id;
  }
  std::ranges::stable_sort(groups, std::greater(), [](const FailureGroup& group) { return group.samples.size(); });
  return groups;
}

}  // namespace mesofit::report
