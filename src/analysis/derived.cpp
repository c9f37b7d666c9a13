#include "analysis/derived.hpp"

#include <algorithm>
#include <cmath>

#include "study/study.hpp"

namespace mesofit::analysis {
namespace {

/// Only the ranges that are to be reckoned with have been checked, so a draw far out in a tail may have no value. It is
/// left out.
template <class Value>
std::vector<Value> at_draws(const Recipe<Value>& recipe, std::span<const std::vector<double>> draws) {
  std::vector<Value> values;
  for (const std::vector<double>& draw : draws) {
    try {
      values.push_back(recipe(draw));
    } catch (const InputError&) {
      continue;
    }
  }
  return values;
}

/// An interval about the best fit holds it, also where that lies on a bound.
Estimate estimate_from(std::vector<double> values, double best_fit, Centre centre) {
  if (values.empty()) {
    values = {best_fit};
  }
  Estimate estimate = summary_of_values(std::move(values));
  estimate.best_fit = best_fit;
  if (centre == Centre::best_fit) {
    estimate.estimate = best_fit;
    estimate.interval = {std::min(estimate.interval[0], best_fit), std::max(estimate.interval[1], best_fit)};
  }
  return estimate;
}

/// 1, 2 and 5 times the powers of ten, from a two-hundredth of the end up to it.
std::vector<double> round_openings_up_to(double end) {
  std::vector<double> openings{0};
  for (auto decade = static_cast<int>(std::floor(std::log10(end))) - 3; std::pow(10, decade) <= end; ++decade) {
    for (const double factor : {1, 2, 5}) {
      const double opening = decade < 0 ? factor / std::pow(10, -decade) : factor * std::pow(10, decade);
      if (opening >= end / 200 && opening <= end) {
        openings.push_back(opening);
      }
    }
  }
  return openings;
}

/// Dense where the curve is steep, and with the best fit's own corners.
std::vector<double> openings_for(const materials::SofteningCurve& best,
                                 std::span<const materials::SofteningCurve> curves) {
  constexpr int intervals = 120;
  const auto end_of = [](const materials::SofteningCurve& curve) { return curve.shape.end() * curve.unit_opening(); };
  std::vector<double> ends(curves.size());
  std::ranges::transform(curves, ends.begin(), end_of);
  const double end = std::max(end_of(best), estimate_from(ends, end_of(best), Centre::posterior).interval[1]);

  std::vector<double> openings = round_openings_up_to(end * (1 + 1e-9));
  const auto add = [&](double opening) {
    if (std::ranges::none_of(openings, [&](double other) { return std::abs(other - opening) < 1e-9 * end; })) {
      openings.push_back(opening);
    }
  };
  for (const double x : best.shape.corners(1e-2).x) {
    add(std::min(x * best.unit_opening(), end));
  }
  for (int i = 1; i <= intervals; ++i) {
    add(end * i * i / (intervals * intervals));
  }
  std::ranges::sort(openings);
  return openings;
}

SofteningResult softening_of(const study::SofteningMaterial& material, std::span<const double> best_fit,
                             std::span<const std::vector<double>> draws, Centre centre) {
  const materials::SofteningCurve best = material.curve(best_fit);
  const std::vector<materials::SofteningCurve> curves = at_draws(material.curve, draws);
  SofteningResult result{material.name, openings_for(best, curves)};
  for (const double opening : result.openings) {
    std::vector<double> stresses(curves.size());
    std::ranges::transform(curves, stresses.begin(), [&](const auto& curve) { return curve.stress_at(opening); });
    const Estimate estimate = estimate_from(std::move(stresses), best.stress_at(opening), centre);
    result.stress.push_back(centre == Centre::best_fit ? estimate.best_fit : median_of(estimate.draws));
    result.low.push_back(estimate.interval[0]);
    result.high.push_back(estimate.interval[1]);
    result.best_fit.push_back(estimate.best_fit);
  }
  for (const double opening : round_openings_up_to(result.openings.back())) {
    result.round_openings.push_back(std::ranges::lower_bound(result.openings, opening) - result.openings.begin());
  }
  return result;
}

void set_element_sizes(const study::Study& study, std::span<const double> values, Summary& summary) {
  for (std::size_t index = 0; index < study.experiments.size(); ++index) {
    if (const Recipe<double>& size = study.experiments[index].element_size) {
      summary.experiments[index].element_size = size(values);
    }
  }
}

}  // namespace

DerivedResult describe_derived(const study::Derived& derived) {
  return {derived.name, derived.unit == "1" ? "" : derived.unit, derived.formula};
}

Estimate estimate_of_derived(const study::Derived& derived, std::span<const std::vector<double>> draws) {
  return estimate_from(at_draws(derived.value, draws), std::nan(""), Centre::posterior);
}

void set_consequences(const study::Study& study, std::span<const double> values, Summary& summary) {
  set_element_sizes(study, values, summary);
  for (const study::Derived& derived : study.derived) {
    summary.derived.emplace_back(describe_derived(derived)).value = derived.value(values);
  }
}

void set_consequences(const study::Study& study, std::span<const double> best_fit,
                      std::span<const std::vector<double>> draws, Centre centre, Summary& summary) {
  set_element_sizes(study, best_fit, summary);
  summary.materials = study.materials(best_fit);
  for (const study::Derived& derived : study.derived) {
    summary.derived.emplace_back(describe_derived(derived)).posterior =
        estimate_from(at_draws(derived.value, draws), derived.value(best_fit), centre);
  }
  for (const study::SofteningMaterial& material : study.softening) {
    summary.softening.push_back(softening_of(material, best_fit, draws, centre));
  }
}

}  // namespace mesofit::analysis
