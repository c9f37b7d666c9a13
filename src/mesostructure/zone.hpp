#pragma once

#include <optional>

namespace mesofit::mesostructure {

struct Rectangle {
  double left = 0;
  double right = 0;
  double bottom = 0;
  double top = 0;

  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return top - bottom; }
  [[nodiscard]] double area() const { return width() * height(); }

  bool operator==(const Rectangle&) const = default;
};

/// The part of a plane specimen that holds aggregates.
struct Zone {
  /// The specimen's faces, which no aggregate touches.
  Rectangle mould;
  /// A notch, moulded like the faces. It lies within the window.
  std::optional<Rectangle> notch;
  /// If given, only this strip of the mould's full height is wanted. Its sides are no walls: aggregates cross them.
  std::optional<Rectangle> window;

  bool operator==(const Zone&) const = default;
};

/// The part of a specimen in space that holds aggregates.
struct Mould {
  Zone section;
  /// How far the section is drawn out along z. Without it, the section is turned about the y axis.
  std::optional<double> thickness;

  bool operator==(const Mould&) const = default;
};

}  // namespace mesofit::mesostructure
