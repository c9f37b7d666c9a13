#include "xfem/direction.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "xfem/intensity.hpp"

namespace mesofit::xfem {
namespace {

/// The solutions that are compared differ by little.
constexpr double accuracy_of_trials = 1e-2;

constexpr double kink_between_trials = std::numbers::pi / 18;
constexpr int trials_a_side = 3;
using TrialValues = Eigen::Array<double, 2 * trials_a_side + 1, 1>;

Segment way_from(const Segment& last, double kink, double length) {
  return {last.to, last.to + length * turned(last.direction(), kink)};
}

std::vector<Segment> ways_without_tractions(std::span<const Tip> tips, const Situation& situation) {
  const Experiment& experiment = situation.experiment;
  const Cracking& cracking = experiment.cracking;
  Moment loaded = situation.moment;
  loaded.control = situation.control;
  const Run run(experiment, situation.layout, loaded, Run::Cracks::free, accuracy_of_trials, situation.effort);
  const Space& space = run.discretisation()->space;
  const NodalValues values = run.displacements();
  std::vector<Segment> ways;
  for (const Tip& tip : tips) {
    const Crack& crack = situation.layout.cracks[tip.crack];
    const bool is_notch = crack.ends_in_notch(tip.end);
    const bool by_energy = cracking.criterion == Criterion::energy_release && !is_notch;
    const std::optional<Intensity> exact = intensity_by_integral(experiment, space, values, tip);
    Intensity intensity = exact ? *exact : intensity_by_jumps(experiment, space, values, tip, cracking.extension);
    // Faces that would press on each other tell nothing, unless a notch is sheared.
    const bool is_shut = intensity.opening <= (is_notch ? -std::abs(intensity.sliding) : 0);
    intensity.opening = std::max(intensity.opening, 0.0);
    const double kink = is_shut ? 0 : by_energy ? kink_of_energy(intensity) : kink_of_stress(intensity);
    ways.push_back(way_from(crack.last(tip.end), kink, cracking.extension));
  }
  return ways;
}

Layout extended(Layout layout, std::span<const Segment> ways) {
  for (const Segment& way : ways) {
    extend(layout, way);
  }
  return layout;
}

/// The moment at which the first of these new segments has opened, with the wear of the older ones alone. Nothing if
/// the stage ends before.
std::optional<Moment> moment_of_opening(const Layout& layout, std::span<const Segment> ways,
                                        const Situation& situation) {
  Run run(situation.experiment, extended(layout, ways), situation.moment, Run::Cracks::cohesive, situation.accuracy,
          situation.effort);
  const Stage& stage = situation.moment.stage;
  run.stepper().head_for(stage.ends_at_force ? situation.control + situation.leg : stage.target, situation.leg);
  const auto is_on_a_way = [&](const Wear& point, double from) {
    return std::ranges::any_of(ways, [&](const Segment& way) {
      return Segment{way.at(from), way.to}.distance_to(point.at) < 1e-6 * way.length();
    });
  };
  while (run.stepper().advance() && !(stage.ends_at_force && run.stepper().force() > stage.target)) {
    Moment moment = run.moment();
    if (std::ranges::any_of(moment.wear, [&](const Wear& point) { return is_on_a_way(point, 0.7); })) {
      std::erase_if(moment.wear, [&](const Wear& point) { return is_on_a_way(point, 1e-4); });
      return moment;
    }
  }
  return std::nullopt;
}

/// The lowest point of a parabola that is weighted towards the lowest value, in steps from the middle.
double lowest_place(const TrialValues& values) {
  constexpr double width = 2;
  Eigen::Index best = 0;
  const double least = values.minCoeff(&best);
  const TrialValues places = TrialValues::LinSpaced(-trials_a_side, trials_a_side);
  const TrialValues weights = (-0.5 * ((places - places[best]) / width).square()).exp();
  Eigen::Matrix<double, TrialValues::RowsAtCompileTime, 3> terms;
  terms << weights.matrix(), (weights * places).matrix(), (weights * places.square()).matrix();
  const Eigen::Vector3d parabola =
      (terms.transpose() * terms).ldlt().solve(terms.transpose() * (weights * (values - least)).matrix());
  return parabola[2] > 0 ? std::clamp<double>(-parabola[1] / (2 * parabola[2]), -trials_a_side, trials_a_side)
                         : places[best];
}

// The energy that is stored, less the work of the held forces, is half the driven force times its displacement less
// half the others times theirs. All trials share one mesh, whose error then cancels.
void turn_to_least_energy(std::span<const Tip> tips, const Situation& situation, std::vector<Segment>& ways) {
  Layout layout = situation.layout;
  const auto trial_way = [&](std::size_t index, double place) {
    return way_from(situation.layout.cracks[tips[index].crack].last(tips[index].end), place * kink_between_trials,
                    situation.experiment.cracking.extension);
  };
  std::vector<std::size_t> tried;
  std::vector<Segment> straight = ways;
  for (std::size_t index = 0; index < tips.size(); ++index) {
    const auto ends_in_tip = [&](int place) {
      const Layout grown = extended(layout, std::array{trial_way(index, place)});
      return grown.cracks.size() == layout.cracks.size() &&
             grown.cracks[tips[index].crack].last(tips[index].end).to == trial_way(index, place).to;
    };
    if (layout.cracks[tips[index].crack].ends_in_notch(tips[index].end) ||
        !std::ranges::all_of(std::array{-trials_a_side, 0, trials_a_side}, ends_in_tip)) {
      continue;
    }
    tried.push_back(index);
    straight[index] = trial_way(index, 0);
    for (int place = -trials_a_side; place <= trials_a_side; ++place) {
      layout.tree.refine(trial_way(index, place), true);
    }
  }
  const std::optional<Moment> moment = tried.empty() ? std::nullopt : moment_of_opening(layout, straight, situation);
  for (const std::size_t index : moment ? tried : std::vector<std::size_t>()) {
    TrialValues forces;
    TrialValues held_work = TrialValues::Zero();
    double displacement = 0;
    for (int trial = 0; trial < forces.size(); ++trial) {
      std::vector<Segment> own = straight;
      own[index] = trial_way(index, trial - trials_a_side);
      Run run(situation.experiment, extended(layout, own), *moment, Run::Cracks::cohesive, accuracy_of_trials,
              situation.effort);
      const std::vector<double> readings = run.readings();
      forces[trial] = run.stepper().force();
      displacement = readings[moment->stage.load];
      for (int load = 0; load < std::ssize(moment->forces); ++load) {
        held_work[trial] += load == moment->stage.load ? 0 : moment->forces[load] * readings[load];
      }
    }
    ways[index] = trial_way(index, lowest_place(forces * displacement - held_work));
  }
}

}  // namespace

std::vector<Segment> ways_of(std::span<const Tip> tips, const Situation& situation) {
  std::vector<Segment> ways = ways_without_tractions(tips, situation);
  if (situation.experiment.cracking.criterion == Criterion::potential_energy) {
    turn_to_least_energy(tips, situation, ways);
  }
  return ways;
}

}  // namespace mesofit::xfem
