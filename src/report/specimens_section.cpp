#include <fmt/format.h>

#include <algorithm>

#include "report/legend.hpp"
#include "report/numbers.hpp"
#include "report/outlines.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mesofit::report {
namespace {

using Phase = Picture::Phase;

struct DamageClass {
  double least;
  std::string_view fill;
  std::string_view label;
};

/// Ever darker, so that the order survives a print in grey.
constexpr std::array damage_classes{DamageClass{0.1, "#fee3b8", "damage over 0.1"}, DamageClass{0.5, "#f7ae5b", "0.5"},
                                    DamageClass{0.9, colour::vermilion, "0.9"}, DamageClass{0.99, "#6b2400", "0.99"}};

/// A rectangle of the specimen, in mm.
struct Extent {
  Range x;
  Range y;

  [[nodiscard]] bool has_area() const { return x.high > x.low && y.high > y.low; }
};

Extent extent_of(const Picture& picture, bool with_outside) {
  Extent extent;
  for (const Picture::Triangle& triangle : picture.triangles) {
    for (const int corner : triangle.corners) {
      if (with_outside || triangle.phase != Phase::outside) {
        extent.x.include(picture.points[corner][0]);
        extent.y.include(picture.points[corner][1]);
      }
    }
  }
  return extent;
}

/// The specimen, or its window alone, as large as a panel allows.
class SpecimenView {
 public:
  SpecimenView(const Picture& picture, bool with_outside)
      : picture_(picture),
        with_outside_(with_outside),
        extent_(extent_of(picture, with_outside)),
        zoom_(std::min((large_plot.width - 4) / (extent_.x.high - extent_.x.low),
                       most_height / (extent_.y.high - extent_.y.low))),
        drawing_(zoom_ * (extent_.x.high - extent_.x.low), zoom_ * (extent_.y.high - extent_.y.low)) {
    draw_phases();
    draw_damage();
  }

  void frame(const Extent& window) {
    const Style style{.stroke = colour::ink, .dashed = true};
    drawing_.draw(Path().rectangle(placed({window.x.low, window.y.low}), placed({window.x.high, window.y.high})),
                  style);
    legend_.add("window", Legend::Mark::line, style);
  }

  [[nodiscard]] std::string markup(std::string_view title) const {
    const Svg legend = legend_.drawn(large_plot.width);
    const Point corner{(large_plot.width - drawing_.width()) / 2, 2};
    const double bar_y = corner.y + drawing_.height() + 14;
    Svg svg(large_plot.width, bar_y + 12 + legend.height());
    svg.insert(drawing_, corner, 2);

    const double bar = round_length(std::max(drawing_.width() / 3, 30.0) / zoom_);
    svg.draw(Path().rectangle({corner.x, bar_y - 1.5}, {corner.x + bar * zoom_, bar_y + 1.5}), {.fill = colour::ink});
    svg.write({corner.x + bar * zoom_ + 6, bar_y + 4}, typeset(significant(bar)) + " mm");
    svg.insert(legend, {0, bar_y + 12});
    return svg.markup(title);
  }

 private:
  static constexpr double most_height = 380;
  static constexpr std::size_t most_edges = 6000;

  /// The largest of 1, 2 or 5 times a power of ten that is at most `length`.
  static double round_length(double length) {
    const double decade = std::pow(10.0, std::floor(std::log10(length)));
    return decade * (length >= 5 * decade ? 5 : length >= 2 * decade ? 2 : 1);
  }

  [[nodiscard]] Point placed(const std::array<double, 2>& point) const {
    return {zoom_ * (point[0] - extent_.x.low), zoom_ * (extent_.y.high - point[1])};
  }

  template <class Filter>
  [[nodiscard]] Path region(const Filter& is_inside, std::size_t edges = most_edges) const {
    Outlines outlines;
    for (const Picture::Triangle& triangle : picture_.triangles) {
      if ((with_outside_ || triangle.phase != Phase::outside) && is_inside(triangle)) {
        const auto [a, b, c] = triangle.corners;
        outlines.add_triangle(placed(picture_.points[a]), placed(picture_.points[b]), placed(picture_.points[c]));
      }
    }
    return outlines.path(edges);
  }

  void show(const Path& path, const Style& style, std::string_view label) {
    drawing_.draw(path, style);
    if (!path.data().empty()) {
      legend_.add(label, style.fill.empty() ? Legend::Mark::line : Legend::Mark::area, style);
    }
  }

  void draw_phases() {
    const auto phase_is = [](Phase phase) { return [phase](const auto& triangle) { return triangle.phase == phase; }; };
    show(region([](const auto&) { return true; }), {.fill = "#f7f7f5", .stroke = colour::grey, .width = 0.8}, "");
    show(region(phase_is(Phase::outside)), {.fill = "#e6e6e3", .stroke = colour::grey, .width = 0.8}, "");
    show(region(phase_is(Phase::aggregate), 4 * most_edges), {.fill = "#b9bcc0"}, "aggregate");
  }

  void draw_damage() {
    for (const DamageClass& level : damage_classes) {
      const Style style{.fill = level.fill};
      const Path path = region([&](const auto& triangle) { return triangle.damage > level.least; });
      show(path, style, level.label);
    }
    Outlines debonded;
    for (const Picture::Interface& piece : picture_.interfaces) {
      if (piece.damage > 0.5) {
        debonded.add_edge(placed(picture_.points[piece.ends[0]]), placed(picture_.points[piece.ends[1]]));
      }
    }
    show(debonded.path(most_edges), {.stroke = colour::blue, .width = zoom_ > 4 ? 2 : 1.2}, "debonded");
  }

  const Picture& picture_;
  bool with_outside_;
  Extent extent_;
  /// Pixels per mm.
  double zoom_;
  Svg drawing_;
  Legend legend_;
};

Figure specimen_figure(const std::string& name, const Picture& picture, bool is_best_fit) {
  Figure figure{
      fmt::format("Experiment {}: the specimen at the end of the test", name),
      fmt::format("{}, undeformed. Damage runs from 0 (intact) to 1 (carries nothing), so the darkest band is "
                  "the crack.{}",
                  is_best_fit ? "One run of the best fit" : "The mesh's elements",
                  picture.interfaces.empty()
                      ? ""
                      : " An aggregate counts as debonded where its interface has lost half its strength.")};
  if (!extent_of(picture, true).has_area()) {
    return figure;
  }
  const Extent window = extent_of(picture, false);
  const bool has_window =
      window.has_area() && std::ranges::count(picture.triangles, Phase::outside, &Picture::Triangle::phase) > 0;
  SpecimenView whole(picture, true);
  if (has_window) {
    whole.frame(window);
  }
  figure.panels.push_back(whole.markup(name + ": the specimen with its damage"));
  if (has_window) {
    figure.panels.push_back(SpecimenView(picture, false).markup(name + ": the window with its damage"));
    figure.caption += " The second panel enlarges the window; the rest of the specimen cannot crack.";
  }
  return figure;
}

}  // namespace

void add_specimens(Document& page, const Result& result) {
  bool has_heading = false;
  for (const Experiment& experiment : result.experiments) {
    const Figure figure = experiment.picture
                              ? specimen_figure(experiment.name, *experiment.picture, result.command == "identify")
                              : Figure{};
    if (!figure.panels.empty() && !std::exchange(has_heading, true)) {
      page.heading("The crack");
    }
    page.figure(figure);
  }
}

}  // namespace mesofit::report
