#include "labdata/corrections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "labdata/excursions.hpp"

namespace mesofit::labdata {
namespace {

std::vector<std::vector<double>*> ordinates_of(MeasuredCurve& curve) {
  return curve.low ? std::vector{&curve.centre.y, &*curve.low, &*curve.high} : std::vector{&curve.centre.y};
}

void transform_all(const std::vector<std::vector<double>*>& columns, double offset, double factor) {
  for (std::vector<double>* column : columns) {
    std::ranges::transform(*column, column->begin(), [=](double value) { return factor * (value - offset) + 0.0; });
  }
}

void remove_offset(const Corrections::Axis& axis, const std::vector<std::vector<double>*>& columns, char name,
                   MeasuredCurve& curve) {
  if (const double offset = axis.starts_at_zero ? columns[0]->front() : axis.offset; offset != 0) {
    transform_all(columns, offset, 1);
    curve.corrections.push_back(fmt::format("an offset of {:.6g} was taken from {}", offset, name));
  }
}

/// A test sets out in the direction of loading, whatever comes after.
void turn_signs(const Corrections& corrections, MeasuredCurve& curve) {
  Curve& centre = curve.centre;
  const double notable = 0.05 * peak(centre);
  const auto first = std::ranges::find_if(centre.y, [notable](double y) { return std::abs(y) > notable; });
  if (first == centre.y.end()) {
    return;
  }
  const auto turn =
      std::find_if(first, centre.y.end(), [&](double y) { return y * std::copysign(1.0, *first) < -notable; });
  const auto first_peak = std::max_element(first, turn, [](double a, double b) { return std::abs(a) < std::abs(b); });
  const double x_at_peak = centre.x[first_peak - centre.y.begin()];
  if (corrections.x.is_positive && x_at_peak < std::min(0.0, centre.x[0])) {
    transform_all({&centre.x}, 0, -1);
    curve.corrections.emplace_back("x was recorded as negative, and was turned");
  }
  if (corrections.y.is_positive && *first < 0 && *first_peak < -4 * notable) {
    transform_all(ordinates_of(curve), 0, -1);
    std::swap(curve.low, curve.high);
    curve.corrections.emplace_back("y was recorded as negative, and was turned");
  }
}

/// x = origin + compliance y, from the share `from` of the peak on.
struct StraightRise {
  double origin = 0;
  double compliance = HUGE_VAL;
  double from = 0;
};

/// A line through the places where the curve, up to its peak, passes levels between two shares of that. Noise makes
/// the first passage early and the last late, so their mean is taken.
std::optional<StraightRise> line_through_rise(const Curve& rise, const Curve& rise_backwards, double from, double to) {
  constexpr int levels = 20;
  std::vector<double> y(levels + 1);
  for (int level = 0; level <= levels; ++level) {
    y[level] = rise.x.back() * std::lerp(from, to, static_cast<double>(level) / levels);
  }
  const auto first = values_at(rise, y);
  const auto last = values_at(rise_backwards, y);
  if (!first || !last) {
    return std::nullopt;
  }
  const double middle = y[levels / 2];
  double mean = 0;
  double products = 0;
  double squares = 0;
  for (int level = 0; level <= levels; ++level) {
    const double x = ((*first)[level] + (*last)[level]) / 2;
    mean += x / (levels + 1);
    products += x * (y[level] - middle);
    squares += (y[level] - middle) * (y[level] - middle);
  }
  return StraightRise{mean - products / squares * middle, products / squares, from};
}

std::optional<StraightRise> straight_rise(const Curve& curve, const std::optional<std::array<double, 2>>& part) {
  const auto rows = static_cast<std::ptrdiff_t>(row_of_peak(curve)) + 1;
  const Curve rise{{curve.y.begin(), curve.y.begin() + rows}, {curve.x.begin(), curve.x.begin() + rows}};
  const Curve backwards{{rise.x.rbegin(), rise.x.rend()}, {rise.y.rbegin(), rise.y.rend()}};
  if (rise.x.back() == 0) {
    return std::nullopt;
  }
  if (part) {
    return line_through_rise(rise, backwards, (*part)[0], (*part)[1]);
  }
  std::optional<StraightRise> steepest;
  for (int twentieth = 1; twentieth <= 12; ++twentieth) {
    const auto line = line_through_rise(rise, backwards, twentieth / 20.0, twentieth / 20.0 + 0.3);
    if (line && (!steepest || std::abs(line->compliance) < std::abs(steepest->compliance))) {
      steepest = line;
    }
  }
  return steepest;
}

void remove_toe(const StraightRise& line, MeasuredCurve& curve) {
  Curve& centre = curve.centre;
  const double top = centre.y[row_of_peak(centre)];
  const auto rows = std::ranges::find_if(centre.y, [&](double y) { return y / top >= line.from; }) - centre.y.begin();
  transform_all({&centre.x}, line.origin, 1);
  std::vector<std::vector<double>*> columns = ordinates_of(curve);
  columns.push_back(&centre.x);
  for (std::vector<double>* column : columns) {
    column->erase(column->begin(), column->begin() + rows);
    column->insert(column->begin(), 0);
  }
  curve.corrections.push_back(
      fmt::format("the toe below {:.0f} % of the peak was replaced by a straight line, which took {:.4g} from x",
                  100 * line.from, line.origin));
}

void hint_at_toe(MeasuredCurve& curve) {
  const auto line = straight_rise(curve.centre, std::nullopt);
  if (line && std::abs(line->origin) > 0.2 * std::abs(curve.centre.x[row_of_peak(curve.centre)])) {
    curve.notices.push_back(fmt::format(
        "The rise of {} points to x = {:.3g}, and not to 0. If that is seating or an offset, toe = true removes it.",
        curve.file, line->origin));
  }
}

void hint_at_tare(MeasuredCurve& curve) {
  const Curve& centre = curve.centre;
  if (std::abs(centre.y[0]) > 0.05 * peak(centre) + 3 * noise_of(centre.y) &&
      std::abs(centre.x[0]) < 0.01 * std::abs(centre.x[row_of_peak(centre)])) {
    curve.notices.push_back(fmt::format(
        R"({} starts at y = {:.3g}, and not at 0. If the sensor was not tared, offset = {{ y = "first" }} removes that.)",
        curve.file, centre.y[0]));
  }
}

/// A row that is further from both its neighbours than half of what all other rows span.
bool hint_at_dropout(MeasuredCurve& curve) {
  constexpr std::size_t fewest_rows = 20;
  const std::vector<double>& y = curve.centre.y;
  std::vector<double> sorted = y;
  std::ranges::sort(sorted);
  for (std::size_t row = 1; row + 1 < y.size() && y.size() >= fewest_rows; ++row) {
    const double far = (sorted[y.size() - 2] - sorted[1]) / 2 + 3 * std::abs(y[row + 1] - y[row - 1]);
    if (std::min(std::abs(y[row] - y[row - 1]), std::abs(y[row] - y[row + 1])) > far) {
      curve.notices.push_back(
          fmt::format("In {}, y = {:.6g} at x = {:.6g} is far from its neighbours. If the sensor dropped out there, "
                      "delete that row.",
                      curve.file, y[row], curve.centre.x[row]));
      return true;
    }
  }
  return false;
}

void smooth_jitter(MeasuredCurve& curve) {
  constexpr int least_steps_back = 3;
  std::vector<double>& x = curve.centre.x;
  const std::vector<Excursion> excursions = find_excursions(curve.centre);
  if (std::ranges::count(excursions, Excursion::Kind::jitter, &Excursion::kind) < least_steps_back) {
    return;
  }
  const double noise = noise_of(x);
  std::size_t begin = 0;
  for (const Excursion& excursion : excursions) {
    if (excursion.kind != Excursion::Kind::jitter) {
      make_rising(std::span(x).subspan(begin, excursion.begin + 1 - begin));
      begin = excursion.end;
    }
  }
  if (begin < x.size()) {
    make_rising(std::span(x).subspan(begin));
  }
  curve.corrections.push_back(fmt::format("a jitter of about {:.2g} in x was smoothed", noise));
}

void drop_way_home(MeasuredCurve& curve) {
  std::vector<double>& x = curve.centre.x;
  const auto furthest = std::ranges::max_element(x);
  if (*furthest <= x[0] || *std::min_element(furthest, x.end()) >= x[0] - 0.04 * (*furthest - x[0])) {
    return;
  }
  const std::size_t kept = furthest - x.begin() + 1;
  curve.corrections.push_back(
      fmt::format("the last {} rows, in which the machine goes back beyond its start, were left out", x.size() - kept));
  x.resize(kept);
  for (std::vector<double>* column : ordinates_of(curve)) {
    column->resize(kept);
  }
}

}  // namespace

void correct(MeasuredCurve& curve, const Corrections& corrections, const Location& where) {
  Curve raw = curve.centre;
  Curve& centre = curve.centre;
  const bool has_dropout = corrections.smooths_jitter && hint_at_dropout(curve);
  remove_offset(corrections.x, {&centre.x}, 'x', curve);
  remove_offset(corrections.y, ordinates_of(curve), 'y', curve);
  turn_signs(corrections, curve);
  if (corrections.stays_beyond_start) {
    drop_way_home(curve);
  }
  if (corrections.smooths_jitter && centre.x.back() > centre.x.front()) {
    smooth_jitter(curve);
  }

  if (corrections.compliance != 0) {
    const auto before = straight_rise(centre, std::nullopt);
    if (before && corrections.compliance >= std::abs(before->compliance)) {
      throw InputError(where,
                       fmt::format("the machine's compliance is {:.4g}, and that of the whole rise in {} only {:.4g}",
                                   corrections.compliance, curve.file, std::abs(before->compliance)),
                       "give it in units of x for one of y, such as mm/N");
    }
    std::ranges::transform(centre.x, centre.y, centre.x.begin(),
                           [&](double x, double y) { return x - corrections.compliance * y; });
    curve.corrections.push_back(
        fmt::format("the machine's compliance of {:.6g} was taken out", corrections.compliance));
  }
  if (corrections.removes_toe) {
    const auto line = straight_rise(centre, corrections.straight_part);
    if (!line) {
      throw InputError(where, fmt::format("{} has no rise by which to remove a toe", curve.file),
                       "leave the key toe out, or give it higher shares of the peak");
    }
    remove_toe(*line, curve);
  } else if (corrections.x.is_positive && corrections.y.is_positive && !has_dropout) {
    hint_at_tare(curve);
    hint_at_toe(curve);
  }

  if (!curve.corrections.empty()) {
    curve.raw = std::move(raw);
    curve.notices.push_back(fmt::format("In {}, {}.", curve.file, fmt::join(curve.corrections, "; ")));
  }
}

}  // namespace mesofit::labdata
