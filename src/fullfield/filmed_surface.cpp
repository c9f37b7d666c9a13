#include "fullfield/filmed_surface.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/random.hpp"
#include "fullfield/rigid_motion.hpp"

namespace mesofit::fullfield {
namespace {

using Readings = std::span<const FieldData::Reading>;

/// A moment of a simulation: this share of the way from a step to the next.
struct Moment {
  Eigen::Index step = 0;
  double share = 0;
};

/// The first moment from `last` on at which a channel has this value. A record has noise: within `slack`, a value may
/// lie behind the last on the same leg, or beyond a turn.
std::optional<Moment> passage_of(const std::vector<double>& channel, double value, const Moment& last, double slack) {
  const Eigen::Index steps = std::ssize(channel) - 1;
  const auto rise = [&](Eigen::Index step) { return channel[step + 1] - channel[step]; };
  const auto turns_before = [&](Eigen::Index step) { return step > 0 && rise(step - 1) * rise(step) < 0; };
  const double last_value = channel[last.step] + last.share * rise(last.step);
  Moment from = last;
  Eigen::Index turn = last.step + 1;
  while (turn < steps && !turns_before(turn)) {
    ++turn;
  }
  if (std::abs(value - last_value) <= slack && (turn == steps || std::abs(channel[turn] - last_value) > slack)) {
    for (from.share = 0; from.step > 0 && !turns_before(from.step);) {
      --from.step;
    }
  }
  constexpr double rounding = 1e-9;
  for (Eigen::Index step = from.step; step < steps; ++step) {
    const double share = (value - channel[step]) / rise(step);
    if (share >= (step == from.step ? from.share : 0) - rounding && share <= 1 + rounding) {
      return Moment{step, share};
    }
    if (share > 1 && step + 1 < steps && turns_before(step + 1) && std::abs(value - channel[step + 1]) <= slack) {
      return Moment{step, 1};
    }
  }
  return std::nullopt;
}

Moment moment_by_channel(const std::vector<double>& channel, double value, const Moment& last, std::string_view name) {
  const auto [low, high] = std::ranges::minmax(channel);
  const double slack = 0.02 * (high - low);
  for (const Moment& from : {last, Moment()}) {
    if (const std::optional<Moment> moment = passage_of(channel, value, from, slack)) {
      return *moment;
    }
  }
  if (std::abs(value) > slack) {
    throw SimulationFailure(
        fmt::format("a frame has a {} of {:.4g}, but that went from {:.4g} to {:.4g}", name, value, low, high));
  }
  return {};
}

/// The point of the line through the columns that is nearest to `measured`.
Moment moment_by_field(const Eigen::MatrixXd& fields, const Eigen::VectorXd& measured) {
  Moment best;
  double least = HUGE_VAL;
  for (Eigen::Index step = 0; step + 1 < fields.cols(); ++step) {
    const Eigen::VectorXd change = fields.col(step + 1) - fields.col(step);
    const Eigen::VectorXd miss = measured - fields.col(step);
    const double share = change.isZero(0) ? 0 : std::clamp(change.dot(miss) / change.squaredNorm(), 0.0, 1.0);
    if (const double distance = (miss - share * change).squaredNorm(); distance < least) {
      least = distance;
      best = {step, share};
    }
  }
  return best;
}

/// The displacements that a frame has readings of, in one state.
Eigen::VectorXd field_at(const FilmedSurface& surface, Readings readings,
                         const Eigen::Ref<const Eigen::VectorXd>& state) {
  std::vector<MeasuredPoint> points;
  for (const FieldData::Reading& reading : readings) {
    if (reading.quantity == FieldData::Quantity::x) {
      points.push_back(
          {Eigen::Vector2d(surface.data.places[reading.place].data()), state.segment<2>(2 * reading.place)});
    }
  }
  if (surface.removes_rigid_motion) {
    remove_small_rigid_motion(points);
  }
  Eigen::VectorXd field(2 * points.size());
  for (Eigen::Index i = 0; i < std::ssize(points); ++i) {
    field.segment<2>(2 * i) = points[i].moved;
  }
  return field;
}

Eigen::VectorXd measured_in(Readings readings) {
  Eigen::VectorXd measured(readings.size() / 2 * 2);
  std::ranges::transform(readings.first(measured.size()), measured.begin(), &FieldData::Reading::value);
  return measured;
}

Moment moment_by_field(const FilmedSurface& surface, Readings readings,
                       const Eigen::Ref<const Eigen::MatrixXd>& history) {
  const Eigen::VectorXd measured = measured_in(readings);
  Eigen::MatrixXd fields(measured.size(), history.cols());
  for (Eigen::Index step = 0; step < history.cols(); ++step) {
    fields.col(step) = field_at(surface, readings, history.col(step));
  }
  return moment_by_field(fields, measured);
}

}  // namespace

Place View::folded(Place place) const {
  for (const int axis : {0, 1}) {
    place[axis] = is_mirrored[axis] ? std::abs(place[axis]) : place[axis];
  }
  return place;
}

std::vector<fem::LinearForm> FilmedSurface::probes_on(const mesh::Mesh& mesh) const {
  constexpr double tolerance = 0.3;
  std::vector<Place> places;
  for (const std::vector<Place>& patch : members) {
    std::ranges::transform(patch, std::back_inserter(places), [&](const Place& place) { return view.folded(place); });
  }
  const std::vector<mesh::Interpolation> seen = mesh::seen_at(mesh, view.face, places, tolerance);

  std::vector<fem::LinearForm> probes;
  for (std::size_t first = 0; const std::vector<Place>& patch : members) {
    for (const int axis : {0, 1}) {
      mesh::NodeWeights weights;
      for (std::size_t i = 0; i < patch.size(); ++i) {
        if (seen[first + i].empty()) {
          throw SimulationFailure(
              fmt::format("the mesh is not under the measured point ({:.4g})", fmt::join(patch[i], ", ")));
        }
        const double share = (places[first + i][axis] == patch[i][axis] ? 1 : -1) / static_cast<double>(patch.size());
        for (const auto& [node, weight] : seen[first + i]) {
          weights[node] += share * weight;
        }
      }
      fem::LinearForm& probe = probes.emplace_back();
      for (const auto& [node, weight] : weights) {
        probe.push_back({{node, mesh::axes_of(view.face)[axis]}, weight});
      }
    }
    first += patch.size();
  }
  return probes;
}

// A frame has its displacements first, and then perhaps its load.
std::vector<double> FilmedSurface::readings_of(const Eigen::Ref<const Eigen::MatrixXd>& history,
                                               const Channels& channels, std::vector<Warning>& warnings) const {
  std::vector<double> values;
  std::vector<int> beyond;
  Moment moment;
  for (int frame = 0; frame < std::ssize(data.frames); ++frame) {
    const Readings rest = Readings(data.readings).subspan(values.size());
    const Readings own =
        rest.first(std::ranges::upper_bound(rest, frame, {}, &FieldData::Reading::frame) - rest.begin());
    moment = channel.empty() ? moment_by_field(*this, own, history)
                             : moment_by_channel(channels.column(channel), channel_values[frame], moment, channel);
    const auto [step, share] = moment;
    const Eigen::VectorXd field = field_at(*this, own, (1 - share) * history.col(step) + share * history.col(step + 1));
    values.insert(values.end(), field.begin(), field.end());
    if (channel.empty() && step + 2 == history.cols() && share == 1 &&
        measured_in(own).dot(field) > 1.02 * field.squaredNorm()) {
      beyond.push_back(data.frames[frame]);
    }
    if (own.back().quantity == FieldData::Quantity::load) {
      values.push_back(std::lerp(channels.column("force")[step], channels.column("force")[step + 1], share));
    }
  }
  if (!beyond.empty()) {
    warnings.push_back({"frames-beyond-loading",
                        fmt::format("Frame {} is more deformed than the model at the end of its loading, which biases "
                                    "the comparison. Raise loading.to, or end the frames sooner.",
                                    beyond[0])});
  }
  return values;
}

std::string FilmedSurface::digest() const {
  std::string text = fmt::format("{} {} {} {} {}", static_cast<int>(view.face), fmt::join(view.is_mirrored, " "),
                                 removes_rigid_motion, channel, fmt::join(channel_values, " "));
  const auto out = std::back_inserter(text);
  for (const std::vector<Place>& patch : members) {
    fmt::format_to(out, "\n{:016x}",
                   stable_hash({reinterpret_cast<const char*>(patch.data()), patch.size() * sizeof(Place)}));
  }
  for (const FieldData::Reading& reading : data.readings) {
    const bool finds_frame = channel.empty() && reading.quantity != FieldData::Quantity::load;
    fmt::format_to(out, "\n{} {} {} {}", reading.frame, reading.place, static_cast<int>(reading.quantity),
                   finds_frame ? reading.value : 0);
  }
  return digest_of(text);
}

}  // namespace mesofit::fullfield
