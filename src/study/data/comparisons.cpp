#include "study/data/comparisons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "labdata/excursions.hpp"
#include "study/data/measured_data.hpp"
#include "study/toml/advised_number.hpp"

namespace mesofit::study {
namespace {

using Files = std::vector<labdata::MeasuredCurve>;

/// What restricts the x values of a comparison.
struct Limits {
  std::string channel;
  std::optional<Interval> loading;
  std::optional<Interval> data;
  bool is_formula = false;

  double checked(const Entry& entry) const {
    const double x = entry.number();
    const auto misses = [x](const std::optional<Interval>& interval) {
      const double rounding = interval ? 1e-10 * (interval->high - interval->low) : 0;
      return interval && (x < interval->low - rounding || x > interval->high + rounding);
    };
    if (misses(loading)) {
      entry.refuse(fmt::format("{} lies beyond the loading, in which {} goes from {} to {}", x, channel,
                               text_of_lower_limit(loading->low, 6), text_of_upper_limit(loading->high, 6)),
                   "keep it within, or load further with loading.to");
    }
    if (misses(data)) {
      entry.refuse(fmt::format("{} lies beyond the data, in which {} goes from {} to {}", x, channel,
                               text_of_lower_limit(data->low, 6), text_of_upper_limit(data->high, 6)),
                   "keep it within, or check the data's unit and scale");
    }
    return x;
  }
};

std::vector<double> read_exact_points(const Entry& curve, const Limits& limits) {
  for (const char* key : {"points", "range"}) {
    if (const auto entry = curve.find(key)) {
      entry->refuse("the key at gives the comparison points already", "leave out one of the two");
    }
  }
  std::vector<double> points;
  for (const Entry& item : curve.at("at").items()) {
    points.push_back(limits.checked(item));
  }
  return points;
}

/// Specimens end at somewhat different places, and that is no news.
void note_short_file(const Entry& curve, const Files& files, const Limits& limits, std::vector<std::string>& notices) {
  constexpr double least_share = 0.8;
  const auto reach_of = [&](const labdata::MeasuredCurve& file) {
    const auto [low, high] = std::ranges::minmax(file.centre.x);
    const Interval own = Interval{low, high}.within(limits.loading.value_or(Interval{low, high}));
    return own.high - own.low;
  };
  const auto [shortest, longest] = std::ranges::minmax_element(files, {}, reach_of);
  if (!curve.find("range") && !curve.find("at") && reach_of(*shortest) < least_share * reach_of(*longest)) {
    notices.push_back(fmt::format(
        "{}: {} covers only {:.4g} of {}, where {} covers {:.4g}. All files are compared only so far; to use the rest, "
        "give the short one an experiment of its own.",
        curve.where().text(), shortest->file, reach_of(*shortest), limits.channel, longest->file, reach_of(*longest)));
  }
}

Interval read_range(const Entry& entry, const Limits& limits) {
  const std::vector<Entry> ends = entry.items();
  if (ends.size() != 2 || ends[0].number() >= ends[1].number()) {
    entry.refuse("this is no range", "write [from, to], the smaller first");
  }
  return {limits.checked(ends[0]), limits.checked(ends[1])};
}

/// As much of the data as the loading covers.
Interval default_range(const Entry& curve, const Limits& limits, std::vector<std::string>& notices) {
  const Interval data = *limits.data;
  if (data.low >= data.high) {
    curve.at("file").refuse(fmt::format("the data cover no range of {}", limits.channel),
                            "give files with several rows whose ranges overlap, or check the key columns");
  }
  const Interval loading = limits.loading.value_or(data);
  const Interval range = data.within(loading);
  const std::string ranges =
      fmt::format("{} goes from {:.6g} to {:.6g} in the data, and from {:.6g} to {:.6g} in the loading", limits.channel,
                  data.low, data.high, loading.low, loading.high);
  // A sliver of overlap is a wrong sign or unit, not a choice.
  if (range.high - range.low < 0.01 * (data.high - data.low)) {
    curve.at("file").refuse(ranges,
                            "check the data's unit, correct it or the sign with scale = { x = ..., y = ... }, take out "
                            "an offset with offset = { x = \"first\" }, or choose a part with range");
  }
  // Less than this is the jitter at the start.
  if (range.high - range.low < (1 - 1e-3) * (data.high - data.low)) {
    notices.push_back(fmt::format("{}: {}; the data beyond are left out.", curve.where().text(), ranges));
  }
  return range;
}

/// The x of each row that goes further than those before it.
std::vector<double> advancing_rows(const Curve& curve, const Interval& range) {
  std::vector<double> points;
  Interval passed{curve.x[0], curve.x[0]};
  for (std::size_t row = 0; row < curve.x.size(); ++row) {
    const double x = curve.x[row];
    if ((row == 0 || x < passed.low || x > passed.high) && x >= range.low && x <= range.high) {
      points.push_back(x);
    }
    passed = {std::min(passed.low, x), std::max(passed.high, x)};
  }
  return points;
}

/// The files' mean, or a level line if there are none.
Curve guide_curve(const Files& files, const Interval& range) {
  constexpr int intervals = 4 * most_comparison_points;
  Curve guide;
  for (int i = 0; i <= intervals; ++i) {
    guide.x.push_back(std::lerp(range.low, range.high, static_cast<double>(i) / intervals));
  }
  guide.y = mean_at(files, guide.x);
  return guide;
}

void negate(std::vector<double>& values) {
  std::ranges::transform(values, values.begin(), std::negate{});
}

/// Mirrored so that its peak has a positive x and y.
Curve upright(Curve curve) {
  const std::size_t row = row_of_peak(curve);
  for (std::vector<double>* values : {&curve.x, &curve.y}) {
    if ((*values)[row] < 0) {
      negate(*values);
    }
  }
  return curve;
}

int count_points(const Entry& curve) {
  const auto points = curve.find("points");
  return points && !points->is_text() ? static_cast<int>(points->integer(1, most_comparison_points))
                                      : OpenPoints{}.count;
}

std::vector<double> choose_points(const Entry& curve, const Files& files, const Limits& limits,
                                  std::vector<std::string>& notices) {
  if (curve.find("at")) {
    return read_exact_points(curve, limits);
  }
  const auto points = curve.find("points");
  const bool all_rows = points && points->is_text() && points->one_of({"all"}) == "all";
  const int count = count_points(curve);
  const auto given = curve.find("range");
  if (files.empty() && (all_rows || !given)) {
    return {};
  }
  const Interval range = given ? read_range(*given, limits) : default_range(curve, limits, notices);
  if (!all_rows) {
    const Curve guide = guide_curve(files, range);
    if (range.high > 0 || limits.is_formula) {
      return spread_along(guide, range.low, range.high, count);
    }
    // The points of a test in compression end where it does, at the low end.
    Curve outward{{guide.x.rbegin(), guide.x.rend()}, {guide.y.rbegin(), guide.y.rend()}};
    negate(outward.x);
    std::vector<double> spread = spread_along(outward, -range.high, -range.low, count);
    negate(spread);
    return spread;
  }
  std::vector<double> rows = advancing_rows(files[0].centre, range);
  if (rows.empty()) {
    points->refuse("no row of the data lies in the range", "widen the range, or give a number of points");
  }
  return rows;
}

/// Whether the key `along` or a snap-back in the data asks for a comparison along the curves' length.
bool is_along_length(const Entry& curve, const Files& files, const ModelReading& model,
                     std::vector<std::string>& notices) {
  const auto points = curve.find("points");
  const bool is_possible = !files.empty() && !files[0].low && model.abscissa.empty() && !curve.find("at") &&
                           !curve.find("range") && !(points && points->is_text());
  if (const auto along = curve.find("along")) {
    const bool is_asked = along->one_of({"x", "length"}) == "length";
    if (is_asked && !is_possible) {
      along->refuse("a comparison along the length needs measured curves, and a model with a history",
                    model.abscissa.empty()
                        ? R"(give a file that is no band, and leave out at, range and points = "all")"
                        : "a formula has none, so leave out along");
    }
    return is_asked;
  }

  using enum labdata::Excursion::Kind;
  for (const labdata::MeasuredCurve& file :
       model.abscissa.empty() ? std::span(files) : std::span<const labdata::MeasuredCurve>()) {
    const std::vector<labdata::Excursion> excursions = labdata::find_excursions(upright(file.centre));
    const auto loops = std::ranges::count(excursions, loop, &labdata::Excursion::kind);
    const bool snaps_back = std::ranges::count(excursions, snap_back, &labdata::Excursion::kind) > 0;
    const bool jumps = snaps_back && model.reach.contains(curve.at("x").text()) && !model.is_guided;
    if (jumps) {
      notices.push_back(fmt::format(
          R"(The model will jump where {} snaps back. To follow that, add guide = "dissipation" to its loading.)",
          file.file));
    }
    if (snaps_back && loops == 0 && is_possible && !jumps) {
      notices.push_back(fmt::format(
          R"({} snaps back, so the curves are compared along their length; along = "x" compares envelopes.)",
          file.file));
      return true;
    }
    if (snaps_back || loops > 0) {
      const std::string of_loops = loops == 1 ? "has an unloading loop" : fmt::format("has {} unloading loops", loops);
      notices.push_back(fmt::format("{} {}, so its envelope is compared: the value where it first reaches each x.",
                                    file.file, loops == 0 ? "snaps back" : of_loops));
    }
  }
  return false;
}

/// Each file counts until it first leaves the range.
Track track_of(const Entry& curve, const Files& files, const Interval& range) {
  std::vector<Curve> parts;
  for (const labdata::MeasuredCurve& file : files) {
    const Curve& whole = file.centre;
    const auto rows =
        std::ranges::find_if(whole.x, [&](double x) { return x < range.low || x > range.high; }) - whole.x.begin();
    Curve& part =
        parts.emplace_back(Curve{{whole.x.begin(), whole.x.begin() + rows}, {whole.y.begin(), whole.y.begin() + rows}});
    if (rows < std::ssize(whole.x)) {
      const double end = std::clamp(whole.x[rows], range.low, range.high);
      part.x.push_back(end);
      part.y.push_back(values_at(whole, {&end, 1}).value()[0]);
    }
    if (part.x.size() < 2 || peak(part) == 0) {
      curve.at("file").refuse(fmt::format("{} has no curve within the loading", file.file), "check the key columns");
    }
  }
  return {parts, count_points(curve)};
}

bool compares_loops(const Entry& curve) {
  return curve.chooses("loops", "ignore", "compare");
}

/// The rows at which a measured curve turns down and up again, in the loops that begin before an x.
std::vector<std::size_t> rows_of_turns(const Curve& measured, double end) {
  std::vector<std::size_t> rows;
  const auto first = measured.x.begin();
  for (const auto& [begin, beyond, kind] : labdata::find_excursions(measured)) {
    if (kind == labdata::Excursion::Kind::loop && beyond < measured.x.size() && measured.x[begin] > 0 &&
        measured.x[begin] < end) {
      const auto bottom =
          std::min_element(first + static_cast<std::ptrdiff_t>(begin), first + static_cast<std::ptrdiff_t>(beyond));
      rows.insert(rows.end(), {begin, static_cast<std::size_t>(bottom - first)});
    }
  }
  return rows;
}

/// The one curve whose loops are compared.
const Curve& curve_with_loops(const Entry& curve, const Files& files) {
  if (files.size() != 1 || files[0].low) {
    curve.at("loops").refuse("the loops of one specimen can be compared, and each has its own",
                             "give one file that is no band, and an experiment of its own to each other specimen");
  }
  if (curve.find("along")) {
    curve.at("along").refuse("loops are compared leg by leg", "leave this out");
  }
  return files[0].centre;
}

std::vector<RangeWeight> read_range_weights(const Entry& curve, const std::vector<double>& at) {
  std::vector<RangeWeight> weights;
  for (const Entry& item : curve.items_of("range_weights")) {
    item.allow({"range", "weight"});
    const Interval range = read_range(item.at("range"), {});
    if (!at.empty() && std::ranges::none_of(at, [&](double x) { return x >= range.low && x <= range.high; })) {
      const auto [first, last] = std::ranges::minmax(at);
      item.at("range").refuse(fmt::format("no comparison point lies in it; they go from {:.6g} to {:.6g}", first, last),
                              "check its sign and unit, or use more points");
    }
    weights.push_back({range, item.at("weight").positive_number()});
  }
  return weights;
}

}  // namespace

std::vector<double> Comparison::weights_of_points() const {
  std::vector<double> weights(at.size(), 1);
  for (const auto& [range, factor] : range_weights) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      weights[i] *= at[i] >= range.low && at[i] <= range.high ? factor : 1;
    }
  }
  const double sum = std::reduce(weights.begin(), weights.end());
  std::ranges::for_each(weights, [&](double& share) { share = weight * share / sum; });
  return weights;
}

std::optional<Turns> turns_of_loops(const Entry& experiment, const std::function<ModelReading()>& read_model) {
  std::vector<Entry> curves = experiment.items_of("curves");
  std::erase_if(curves, [](const Entry& curve) { return !compares_loops(curve); });
  if (curves.empty()) {
    return std::nullopt;
  }
  const Entry& curve = curves[0];
  if (curves.size() > 1) {
    curves[1].at("loops").refuse("the loading follows the loops of an earlier curve", "leave this out");
  }
  const ModelReading model = read_model();
  const auto loading = experiment.find("loading");
  const std::string channel = curve.at("x").text();
  if (!loading || !loading->is_table() || !model.reach.contains(channel) || loading->at("channel").text() != channel ||
      loading->at("to").is_list() || loading->find("cycles")) {
    curve.at("loops").refuse(
        "the model has to turn where the data do",
        fmt::format(
            R"(give the experiment loading = {{ channel = "{}", to = ... }} with one number, or compare with along = "length")",
            channel));
  }
  const Files files = read_files(curve, model);
  const Curve& measured = curve_with_loops(curve, files);
  Turns turns{channel};
  for (const std::size_t row : rows_of_turns(measured, model.reach.at(channel).high)) {
    turns.values.push_back(measured.x[row]);
  }
  if (turns.values.empty()) {
    curve.at("loops").refuse(fmt::format("{} has no loop of unloading within the loading", files[0].file),
                             "leave this out");
  }
  return turns;
}

Comparison read_comparison(const Entry& curve, const ModelReading& model, std::vector<std::string>& notices) {
  std::vector<std::string> keys = keys_of_files();
  keys.insert(keys.end(),
              {"x", "y", "points", "range", "at", "along", "loops", "noise", "specimens", "weight", "range_weights"});
  curve.allow(keys);
  const std::vector<std::string> channels = model.model->channel_names();
  Comparison comparison{.where = curve.where(),
                        .x = curve.at("x").one_of(model.abscissa.empty() ? channels : std::vector{model.abscissa}),
                        .y = curve.at("y").one_of(channels)};
  if (comparison.x == comparison.y) {
    curve.at("y").refuse("x and y are the same channel", "compare one channel over another");
  }
  if (const auto weight = curve.find("weight")) {
    comparison.weight = weight->positive_number();
  }

  Files files = read_files(curve, model);
  Limits limits{.channel = comparison.x, .is_formula = !model.abscissa.empty()};
  if (const auto reach = model.reach.find(comparison.x); reach != model.reach.end()) {
    limits.loading = reach->second;
  }
  if (!files.empty()) {
    limits.data = common_range(files);
    note_short_file(curve, files, limits, notices);
  }
  if (!compares_loops(curve) && is_along_length(curve, files, model, notices)) {
    Interval range = default_range(curve, limits, notices);
    const bool goes_down = limits.loading && -limits.loading->low > limits.loading->high;
    range.low = goes_down ? limits.loading->low : -HUGE_VAL;
    range.high = limits.loading && !goes_down ? limits.loading->high : HUGE_VAL;
    comparison.track = track_of(curve, files, range);
  }
  comparison.at = comparison.track ? comparison.track->points().x : choose_points(curve, files, limits, notices);
  if (compares_loops(curve)) {
    const Curve& measured = curve_with_loops(curve, files);
    comparison.cycles.emplace(measured, rows_of_turns(measured, limits.loading.value().high), comparison.at);
    comparison.at = comparison.cycles->points().x;
  }
  if (comparison.at.size() > most_comparison_points) {
    curve.nearest("points").refuse(fmt::format("there are {} comparison points", comparison.at.size()),
                                   fmt::format("use {} at most, such as points = 50{}", most_comparison_points,
                                               curve.find("at") ? " in place of at" : ""));
  }
  if (comparison.at.empty() && !model.abscissa.empty()) {
    const bool takes_all_rows = curve.find("points") && curve.at("points").is_text();
    curve.refuse("nothing says where the formula is to be evaluated",
                 takes_all_rows ? "add a file, or a range with a number of points" : "add a file, at or range");
  }

  comparison.range_weights = read_range_weights(curve, comparison.at);
  comparison.noise = read_noise(curve);
  comparison.specimens = count_specimens(curve, files, notices);
  if (files.empty() && !curve.find("at") && model.abscissa.empty()) {
    const auto range = curve.find("range");
    comparison.open_points = {count_points(curve), range ? std::optional(read_range(*range, limits)) : std::nullopt};
  }
  if (!files.empty()) {
    comparison.data = data_at(curve, std::move(files), comparison, notices);
  }
  return comparison;
}

}  // namespace mesofit::study
