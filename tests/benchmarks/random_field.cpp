// What a field of three properties on 1024 x 1024 nodes costs, in units of its three bare FFTs.
//
//   build/bin/benchmark_random_field [--benchmark_...]
//
// `whole` counts all from the settings on: Nataf tables, spectrum and its factors, memory, plans, noise, FFTs, and the
// marginal transform at every node. `redraw` counts the last three, which is what a further seed costs. The unit is
// three complex-to-real transforms in memory that is already in use, with the same kind of memory and of plan as the
// field.

#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>

#include "stochastic/random_field.hpp"

namespace mesofit::stochastic {
namespace {

constexpr int side = 1024;
constexpr int properties = 3;

/// Keeps the shortest processor time, which unlike the time on the clock holds on a busy machine.
template <class Action>
void time_into(double& best, const Action& action) {
  const std::clock_t start = std::clock();
  action();
  best = std::min(best, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
}

class BareTransforms {
 public:
  BareTransforms() {
    for (int i = 0; i < properties; ++i) {
      double* data = memory_.emplace_back(side * (side + 2)).data();
      plans_.emplace_back(fftw_plan_dft_c2r_2d(side, side, reinterpret_cast<fftw_complex*>(data), data, FFTW_ESTIMATE));
    }
  }

  void time(double& best) {
    for (const FftMemory& memory : memory_) {
      std::fill_n(memory.data(), memory.size(), 1.0);
    }
    time_into(best, [&] {
      for (const auto& plan : plans_) {
        fftw_execute(plan.get());
      }
    });
  }

 private:
  std::vector<FftMemory> memory_;
  std::vector<std::unique_ptr<fftw_plan_s, FftwDeleter>> plans_;
};

void read_all_nodes(const RandomField& field) {
  std::array<double, side> values{};
  for (int property = 0; property < properties; ++property) {
    for (int row = 0; row < side; ++row) {
      field.along_row(property, row, values);
      benchmark::DoNotOptimize(values);
    }
  }
}

/// The field and the unit take turns, so that both see the machine in the same state. The best of each counts.
void three_properties(benchmark::State& state, Kernel kernel, double box_in_lengths) {
  using enum Distribution::Family;
  const FieldSettings settings{
      .kernel = kernel,
      .marginals = {Distribution::with_moments(lognormal, 1, 0.1), Distribution::with_moments(weibull, 1, 0.2),
                    Distribution::with_moments(gamma, 1, 0.15)},
      .correlation = 0.5 * (Eigen::Matrix3d::Ones() + Eigen::Matrix3d::Identity())};
  const std::array box{box_in_lengths, box_in_lengths};
  if (field_grid(kernel, settings.length, box)->shape != std::vector{side, side}) {
    state.SkipWithError("the grid is not 1024 x 1024");
  }

  BareTransforms bare;
  double unit = HUGE_VAL;
  double whole = HUGE_VAL;
  double redraw = HUGE_VAL;
  double point = HUGE_VAL;
  for (Seed seed = 0; state.KeepRunning(); seed += 2) {
    bare.time(unit);
    std::optional<RandomField> field;
    time_into(whole, [&] { read_all_nodes(field.emplace(settings, box, seed)); });
    time_into(redraw, [&] {
      field->redraw(seed + 1);
      read_all_nodes(*field);
    });
    time_into(point, [&] {
      for (int i = 0; i < 1000; ++i) {
        benchmark::DoNotOptimize(field->at(std::array{0.01 * i, 0.02 * i}));
      }
    });
  }
  state.counters["unit_ms"] = 1e3 * unit;
  state.counters["whole_in_units"] = whole / unit;
  state.counters["redraw_in_units"] = redraw / unit;
  state.counters["us_per_point"] = 1e3 * point;
}

BENCHMARK_CAPTURE(three_properties, gaussian, Kernel::gaussian, 166)->Iterations(10)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(three_properties, exponential, Kernel::exponential, 55.5)
    ->Iterations(10)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace mesofit::stochastic
