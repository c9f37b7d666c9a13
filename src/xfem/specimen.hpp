#pragma once

#include <string>
#include <vector>

#include "mesh/specimen.hpp"
#include "xfem/geometry.hpp"

namespace mesofit::xfem {

/// A weighted sum of displacements at points. It is fem::LinearForm for a mesh that changes.
struct Sensor {
  Vec at;
  int axis = 0;
  double weight = 1;
};
using Gauge = std::vector<Sensor>;

/// Holds the edges that lie on a line, or the node at a point.
struct Grip {
  Segment line;
  int axis = 0;
  /// All grips of one platen move as one. Without it, they stand still.
  std::optional<int> platen;
};

/// A plane specimen in its testing machine, with the mesh that it begins with.
struct Specimen {
  mesh::Mesh mesh;
  std::vector<Grip> grips;
  /// By their channels. The first few are also the loads, one for each channel of force.
  std::vector<Gauge> gauges;
  std::vector<std::string> gauge_names;
  std::vector<std::string> force_names{"force"};
  /// Lines of two or more points. An end lies on the boundary or inside.
  std::vector<std::vector<Vec>> notches;
  /// Where the mesh is refined from the start, besides notches and re-entrant corners.
  std::vector<Segment> sharp_places;
};

/// A regular mesh with edges of this length at most.
struct GridOptions {
  double size = 1;
  bool has_triangles = false;
};

/// Between rigid platens, as mesh::Prism.
[[nodiscard]] Specimen prism_specimen(const mesh::Prism& prism, bool is_pushed, bool has_rough_platens,
                                      const GridOptions& grid);

/// As mesh::Beam, but the notch is a line, and lies `offset` to the right of midspan.
[[nodiscard]] Specimen beam_specimen(const mesh::Beam& beam, double offset, const GridOptions& grid);

/// A block with a square groove in its top, whose flanks are pushed apart. The notch's depth counts from the top.
struct Wedge {
  double width = 0;
  double height = 0;
  double groove = 0;
  double notch = 0;
};
[[nodiscard]] Specimen wedge_specimen(const Wedge& wedge, const GridOptions& grid);

/// A square without its lower right part. It stands on its left leg, and the other is lifted near its end.
struct LPanel {
  double size = 0;
  double leg = 0;
  double load_distance = 0;
  double load_width = 0;
};
[[nodiscard]] Specimen l_panel_specimen(const LPanel& panel, const GridOptions& grid);

/// Nooru-Mohamed's, with a notch in each side at half the height. One frame is glued to the top and bears on the upper
/// left side; it is pulled up and pushed to the right. The other holds the bottom and the lower right side.
struct NotchedPanel {
  double width = 0;
  double height = 0;
  double notch = 0;
};
[[nodiscard]] Specimen notched_panel_specimen(const NotchedPanel& panel, const GridOptions& grid);

}  // namespace mesofit::xfem
