#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/evenly_chosen.hpp"
#include "report/sections/sections.hpp"
#include "report/svg/plot.hpp"
#include "report/text/conclusions.hpp"
#include "report/text/numbers.hpp"

namespace mesofit::report {
namespace {

struct DependentPair {
  const analysis::ParameterResult* x;
  const analysis::ParameterResult* y;
  double dependence;
};

/// The larger of the correlation ratios: the share of one's variance that the other's bins explain. It sees a curved
/// ridge, which the correlation coefficient misses.
double dependence_of(const analysis::Estimate& a, const analysis::Estimate& b) {
  constexpr int bins = 8;
  const auto explained = [](const analysis::Estimate& by, const analysis::Estimate& of) {
    std::array<double, bins> sums{};
    std::array<double, bins> counts{};
    for (std::size_t i = 0; i < by.draws.size(); ++i) {
      const double place = bins * (0.5 + (by.draws[i] - by.estimate) / (4 * by.std));
      const int bin = place > 0 ? static_cast<int>(std::min(place, bins - 1.0)) : 0;
      sums[bin] += (of.draws[i] - of.estimate) / of.std;
      ++counts[bin];
    }
    double share = 0;
    for (int bin = 0; bin < bins; ++bin) {
      share += sums[bin] * sums[bin] / std::max(counts[bin], 1.0) / static_cast<double>(by.draws.size());
    }
    return std::isfinite(share) ? share : 0;
  };
  return std::max(explained(a, b), explained(b, a));
}

Panel pair_panel(const analysis::ParameterResult& x, const analysis::ParameterResult& y) {
  constexpr std::size_t most_draws_shown = 400;
  const auto chosen = [&](const std::vector<double>& draws) {
    std::vector<double> values;
    for (const std::size_t i : evenly_chosen(draws.size(), most_draws_shown)) {
      values.push_back(draws[i]);
    }
    return values;
  };
  const Curve draws{chosen(x.posterior->draws), chosen(y.posterior->draws)};
  Plot plot({.size = small_plot,
             .x = {x.name, "", Range().include(draws.x), x.logarithmic, true},
             .y = {y.name, "", Range().include(draws.y), y.logarithmic, true}});
  plot.dots(draws.x, draws.y, {.stroke = colour::blue, .width = 2.5, .opacity = 0.45}, "");
  return plot.panel(fmt::format("Draws of {} and {}", x.name, y.name));
}

Figure pairs_figure(const analysis::IdentificationSummary& result) {
  constexpr std::size_t most_pairs = 8;
  std::vector<DependentPair> pairs;
  for (const analysis::ParameterResult& y : result.parameters) {
    for (const analysis::ParameterResult* x = result.parameters.data(); x != &y; ++x) {
      pairs.push_back({x, &y, dependence_of(*x->posterior, *y.posterior)});
    }
  }
  std::ranges::stable_sort(pairs, std::greater(), &DependentPair::dependence);
  Figure figure{"The posterior, two parameters at a time",
                "Each dot is a draw. The pairs that depend most on each other come first. Along a narrow ridge, the "
                "two trade off."};
  for (const DependentPair& pair : std::span(pairs).first(std::min(pairs.size(), most_pairs))) {
    figure.panels.push_back(pair_panel(*pair.x, *pair.y));
  }
  return figure;
}

Table chain_table(const analysis::IdentificationSummary& result) {
  Table table{
      .caption =
          "R-hat should be below 1.05, and the draws should be worth 200 independent ones at least. The instant "
          "answer is the inverse network's, from which the search began. It takes the model as exact, so it "
          "may differ on measured data.",
      .columns = {{"Parameter", false}, {"R-hat"}, {"Effective draws"}, {"Peaks"}, {"Instant 90 % interval"}}};
  for (const analysis::ParameterResult& parameter : result.parameters) {
    const analysis::Estimate& posterior = *parameter.posterior;
    const analysis::ChainDiagnostics& chain = *posterior.chain;
    table.rows.push_back({{parameter.name},
                          {fmt::format("{:.3f}", chain.r_hat)},
                          {fmt::format("{:.0f}", chain.effective_size)},
                          {chain.two_peaked ? "several" : "one"},
                          {rounded({posterior.estimate, posterior.std, chain.instant_interval}).typeset_interval(),
                           chain.disagrees ? "differs from the posterior" : ""}});
  }
  return table;
}

}  // namespace

void add_chain(Document& page, const analysis::IdentificationSummary& result) {
  const auto has_chain = [](const analysis::ParameterResult& parameter) {
    return parameter.posterior && parameter.posterior->chain;
  };
  if (result.parameters.empty() || !std::ranges::all_of(result.parameters, has_chain)) {
    return;
  }
  page.heading("The shape of the posterior");
  page.paragraph(result.chain_converged
                     ? "The Markov chains that sampled the posterior have converged."
                     : "The Markov chains that sampled the posterior have not converged, so its tails are not sure.");
  page.table(chain_table(result));
  page.figure(pairs_figure(result));
}

}  // namespace mesofit::report
