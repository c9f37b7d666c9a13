#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "report/svg/panel.hpp"

/// Drawing in pixels, y downward. A drawing carries its own styles, so it looks the same outside the page.
namespace mesofit::report {

/// Blue and vermilion are from Okabe and Ito's palette, which readers with any kind of colour blindness tell apart.
namespace colour {
inline constexpr std::string_view ink = "#1c1c1c";
inline constexpr std::string_view grey = "#6b6b6b";
inline constexpr std::string_view pale_grey = "#dcdcdc";
inline constexpr std::string_view grid = "#eeeeee";
inline constexpr std::string_view white = "#ffffff";
inline constexpr std::string_view blue = "#0072b2";
inline constexpr std::string_view vermilion = "#d55e00";
/// For lines that are told apart by a legend: all of that palette but its yellow.
inline constexpr std::array<std::string_view, 7> series{blue,      vermilion, "#009e73", "#cc79a7",
                                                        "#e69f00", "#56b4e9", ink};
}  // namespace colour

inline constexpr double label_size = 12;

/// A little more than the width of a label in a common sans-serif font.
[[nodiscard]] double text_width(std::string_view text);

struct Point {
  double x = 0;
  double y = 0;
};

/// Any number of lines, polygons or dots of one style, to a tenth of a pixel. Their points must be finite.
class Path {
 public:
  /// A line of one point shows as a dot as wide as the stroke.
  Path& line(std::span<const Point> points);
  Path& line(Point from, Point to) { return line(std::array{from, to}); }
  Path& dot(Point at) { return line({&at, 1}); }
  Path& polygon(std::span<const Point> corners);
  Path& rectangle(Point corner, Point opposite);

  [[nodiscard]] const std::string& data() const { return data_; }

 private:
  std::string data_;
};

struct Style {
  std::string_view fill;
  std::string_view stroke;
  double width = 1;
  double opacity = 1;
  bool dashed = false;
};

struct TextStyle {
  enum class Anchor { start, middle, end };

  Anchor anchor = Anchor::start;
  std::string_view colour = colour::ink;
  /// Anticlockwise, in degrees.
  int rotation = 0;
};

/// What is drawn later lies on top.
class Svg {
 public:
  Svg(double width, double height) : width_(width), height_(height) {}

  void draw(const Path& path, const Style& style);
  /// `at` is on the baseline.
  void write(Point at, std::string_view text, const TextStyle& style = {});
  /// `address` is a data URL.
  void picture(Point corner, Point size, std::string_view address);
  /// Draws `part` with its top left corner at `at`, cut off `margin` outside its own size.
  void insert(const Svg& part, Point at, double margin = 0);

  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] double height() const { return height_; }
  /// `title` describes it to those who cannot see it.
  [[nodiscard]] Panel panel(std::string_view title, const LabelledRows& numbers) const;

 private:
  double width_;
  double height_;
  std::string elements_;
};

}  // namespace mesofit::report
