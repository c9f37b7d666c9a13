#pragma once

#include <cmath>
#include <string>

#include "commands/descriptors/presentations.hpp"

/// Made-up results with the shape of real ones.
namespace mesofit::commands {

/// All that a report is made of. Under `simulate` and `sample`, only the common part of the summary counts.
struct Shown : analysis::IdentificationSummary {
  report::Run run;

  [[nodiscard]] report::Report presented() const {
    if (run.command == "identify") {
      return {identify_presentation, analysis::IdentificationSummary(*this)};
    }
    return {run.command == "sample" ? sample_presentation : simulate_presentation, analysis::Summary(*this)};
  }
};

inline std::string as_html(const Shown& shown) {
  return shown.presented().as_page(shown.run).markup();
}

inline std::string as_json(const Shown& shown) {
  return shown.presented().as_json(shown.run);
}

inline std::string as_text(const Shown& shown) {
  return shown.presented().as_text(shown.run);
}

/// Rises to `peak` at x = 0.04 and falls off.
inline Curve softening_curve(double peak, int rows) {
  Curve curve;
  for (int row = 0; row < rows; ++row) {
    const double x = 0.25 * row / std::max(rows - 1, 1);
    curve.x.push_back(x);
    curve.y.push_back(peak * x / 0.04 * std::exp(1 - x / 0.04));
  }
  return curve;
}

/// A 120 x 40 mm beam of `cells` x `cells` / 3 squares, with round aggregates and a crack in its middle third.
inline Picture cracked_beam(int cells) {
  Picture picture;
  const double size = 120.0 / cells;
  const int columns = cells + 1;
  for (int node = 0; node < columns * (cells / 3 + 1); ++node) {
    const auto [row, column] = std::div(node, columns);
    const double x = size * column;
    const double y = size * row;
    picture.points.push_back({x, y});
    if (row == 0 || column == 0) {
      continue;
    }
    const bool in_window = x > 40 && x <= 80;
    const bool in_grain = std::hypot(std::remainder(x, 8), std::remainder(y + 4, 8)) < 2.5;
    const auto phase = !in_window ? Picture::Phase::outside
                       : in_grain ? Picture::Phase::aggregate
                                  : Picture::Phase::matrix;
    const double damage = phase == Picture::Phase::matrix ? std::exp(-std::pow((x - 60 - std::sin(y / 3)) / 3, 4)) : 0;
    picture.triangles.push_back({{node, node - 1, node - columns}, phase, damage});
    picture.triangles.push_back({{node - 1, node - columns, node - columns - 1}, phase, damage});
  }
  picture.interfaces.push_back({{cells / 2, cells / 2 + 1}, 1});
  return picture;
}

inline Shown simulated_beam() {
  analysis::CurveResult comparison{.x = "cmod", .y = "force", .runs = {softening_curve(1021, 200)}};
  const Curve points = softening_curve(1000, 21);
  comparison.at = points.x;
  comparison.data = points.y;
  comparison.noise.assign(points.x.size(), 20);
  comparison.measured = {
      {"beam.csv", softening_curve(1000, 300), softening_curve(900, 300).y, softening_curve(1100, 300).y}};
  comparison.inside_band = 0.95;
  Shown result;
  result.parameters = {{"ftm", 2, 5, false, 3.5}, {"Em", 20000, 40000, false, 30000}, {"Gm", 0.001, 1, true, 0.03}};
  result.experiments = {{"beam",
                         "notched beam of 120 x 40 x 40 mm",
                         1021,
                         98.2,
                         0.021,
                         {{"unknowns", 12400}, {"aggregate_area_fraction", 0.375}},
                         {comparison},
                         cracked_beam(60)}};
  result.cost = {.run = 1, .simulation_seconds = 1190};
  result.run = {.command = "simulate",
                .study = "studies/beam.toml",
                .seed = 7,
                .seconds = 612,
                .notices = {"beam.csv: 3 rows beyond the loading are left out"}};
  return result;
}

inline void add_samples(Shown& result, int count) {
  Random random(1);
  for (int id = 0; id < count; ++id) {
    analysis::Sample sample{.seconds = 1.0 + id};
    for (const analysis::ParameterResult& parameter : result.parameters) {
      sample.parameters.push_back(random.uniform(parameter.min, parameter.max));
    }
    sample.peaks = {300 * sample.parameters[0]};
    sample.works = {random.uniform(50, 150)};
    if (id < 200) {
      result.experiments[0].comparisons[0].design.push_back(softening_curve(sample.peaks[0], 300));
    }
    result.samples.push_back(sample);
  }
  result.cost.run = count;
}

inline void fail_sample(Shown& result, int id, const std::string& reason) {
  result.samples[id] = {.parameters = result.samples[id].parameters, .failure = reason};
  ++result.cost.failed;
}

/// Its peak is proportional to the first parameter.
inline Shown sampled_beam(int samples = 41) {
  Shown result = simulated_beam();
  result.run.command = "sample";
  result.experiments[0].picture.reset();
  result.experiments[0].comparisons[0].runs.clear();
  for (analysis::ParameterResult& parameter : result.parameters) {
    parameter.value.reset();
  }
  add_samples(result, samples);
  return result;
}

inline analysis::Estimate normal_estimate(double mean, double std, Verdict verdict,
                                          const analysis::ParameterResult& prior) {
  analysis::Estimate estimate{mean, std, {mean - 1.645 * std, mean + 1.645 * std}, mean - std / 10, verdict, 0.14, 0.3};
  estimate.validation = {.coverage = 0.91, .rms_error = 1.1 * std};
  Random random(2);
  for (int draw = 0; draw < 2000; ++draw) {
    estimate.draws.push_back(mean + std * random.normal());
  }
  analysis::Validation& cases = estimate.validation;
  for (int sample = 0; sample < 200; ++sample) {
    cases.truth.push_back(random.uniform(prior.min, prior.max));
    cases.estimate.push_back(cases.truth.back() + std * random.normal());
    cases.lower.push_back(cases.estimate.back() - 1.645 * std);
    cases.upper.push_back(cases.estimate.back() + 1.645 * std);
  }
  return estimate;
}

inline Shown identified_beam() {
  Shown result = sampled_beam();
  result.run.command = "identify";
  auto& parameters = result.parameters;
  parameters[0].posterior = normal_estimate(3.4567, 0.4321, Verdict::weakly, parameters[0]);
  parameters[1].posterior = normal_estimate(30123.4, 812.3, Verdict::yes, parameters[1]);
  parameters[2].posterior = normal_estimate(0.2, 0.05, Verdict::no, parameters[2]);
  result.correlation = {{1, 0.05, -0.62}, {0.05, 1, 0.1}, {-0.62, 0.1, 1}};
  result.plausibility = {1.1, 0.9, 1.8};
  result.errors = analysis::ErrorSummary{
      {.along_curves = {{0, 0.5}, {0.03, 0.5}}, .between_tests = {{0.05, 1}}}, {}, 0.02, 0.05, 0.02};
  result.experiments[0].picture = cracked_beam(60);
  analysis::CurveResult& comparison = result.experiments[0].comparisons[0];
  comparison.runs = {softening_curve(990, 200), softening_curve(1052, 200)};
  comparison.fit = {softening_curve(1021, 21).y, softening_curve(1010, 21).y, softening_curve(950, 21).y,
                    softening_curve(1092, 21).y};
  result.cost.checks = 2;
  return result;
}

}  // namespace mesofit::commands
