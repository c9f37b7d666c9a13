#include "xfem/specimen.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace mesofit::xfem {
namespace {

constexpr int along_x = 0;
constexpr int along_y = 1;

std::vector<double> grid_lines(const std::vector<double>& breaks, double size) {
  std::vector<double> lines{breaks[0]};
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const int parts = std::max(1, static_cast<int>(std::ceil((breaks[i] - breaks[i - 1]) / size - 1e-9)));
    for (int part = 1; part <= parts; ++part) {
      lines.push_back(std::lerp(breaks[i - 1], breaks[i], 1.0 * part / parts));
    }
  }
  return lines;
}

/// With lines through the given coordinates, and without the cells in `gap`. Diagonals alternate.
mesh::Mesh grid_mesh(const std::vector<double>& xs, const std::vector<double>& ys, const GridOptions& grid,
                     const mesostructure::Rectangle& gap = {}) {
  const std::vector<double> x = grid_lines(xs, grid.size);
  const std::vector<double> y = grid_lines(ys, grid.size);
  mesh::Mesh mesh{
      .regions = {{"matrix", grid.has_triangles ? mesh::CellType::triangle3 : mesh::CellType::quadrilateral4}}};
  const auto columns = static_cast<int>(x.size());
  for (int node = 0; node < columns * std::ssize(y); ++node) {
    mesh.nodes.push_back({x[node % columns], y[node / columns], 0});
  }
  std::vector<int>& nodes = mesh.regions[0].nodes;
  for (int row = 0; row + 1 < std::ssize(y); ++row) {
    for (int column = 0; column + 1 < columns; ++column) {
      if (x[column] >= gap.left && x[column] < gap.right && y[row] >= gap.bottom && y[row] < gap.top) {
        continue;
      }
      const int first = row * columns + column;
      std::array square{first, first + 1, first + columns + 1, first + columns};
      std::rotate(square.begin(), square.begin() + (row + column) % 2, square.end());
      const auto [a, b, c, d] = square;
      std::ranges::copy(grid.has_triangles ? std::vector{a, b, c, a, c, d} : std::vector{a, b, c, d},
                        std::back_inserter(nodes));
    }
  }
  return mesh;
}

Grip pin(const Vec& at, int axis) {
  return {{at, at}, axis};
}

/// Adds an even pressure, which the mesh is refined for.
void add_pad(Specimen& specimen, const Segment& pad, int axis, double force) {
  constexpr int points = 24;
  for (int i = 0; i < points; ++i) {
    specimen.gauges[0].push_back({pad.at((i + 0.5) / points), axis, force / points});
  }
  specimen.sharp_places.push_back(pad);
}

Segment level_pad(const Vec& centre, double width) {
  return {centre - Vec(width / 2, 0), centre + Vec(width / 2, 0)};
}

Gauge opening_across(const Vec& centre, double gap) {
  return {{centre - Vec(gap / 2, 0), along_x, -1}, {centre + Vec(gap / 2, 0), along_x, 1}};
}

}  // namespace

Specimen prism_specimen(const mesh::Prism& prism, bool is_pushed, bool has_rough_platens, const GridOptions& grid) {
  const Segment bottom{{0, 0}, {prism.width, 0}};
  const Segment top{{0, prism.height}, {prism.width, prism.height}};
  const double direction = is_pushed ? -1 : 1;
  Specimen specimen{.mesh = grid_mesh({0, prism.width}, {0, prism.height}, grid),
                    .grips = {{bottom, along_y}, {top, along_y, 0}, pin({0, 0}, along_x)},
                    .gauges = {{{top.from, along_y, direction}}, {{top.from, along_y, direction / prism.height}}},
                    .gauge_names = {"displacement", "strain"}};
  if (has_rough_platens) {
    specimen.grips.insert(specimen.grips.end(), {{bottom, along_x}, {top, along_x}});
  }
  return specimen;
}

// The pressures are in balance, so the pins carry nothing.
Specimen beam_specimen(const mesh::Beam& beam, double offset, const GridOptions& grid) {
  const Vec mouth(beam.length / 2 + offset, 0);
  Specimen specimen{.mesh = grid_mesh({0, beam.length}, {0, beam.depth}, grid),
                    .grips = {pin({0, 0}, along_x), pin({0, 0}, along_y), pin({beam.length, 0}, along_y)},
                    .gauges = {{}, opening_across(mouth, beam.notch > 0 ? 1e-6 * beam.depth : beam.depth / 2)},
                    .gauge_names = {"displacement", "cmod"}};
  add_pad(specimen, level_pad({beam.length / 2, beam.depth}, beam.load_width), along_y, -1);
  const double overhang = (beam.length - beam.span) / 2;
  const Segment support{{std::max(0.0, overhang - beam.support_width / 2), 0}, {overhang + beam.support_width / 2, 0}};
  add_pad(specimen, support, along_y, 0.5);
  add_pad(specimen, {Vec(beam.length, 0) - support.to, Vec(beam.length, 0) - support.from}, along_y, 0.5);
  if (beam.notch > 0) {
    specimen.notches = {{mouth, mouth + Vec(0, beam.notch)}};
  }
  return specimen;
}

Specimen wedge_specimen(const Wedge& wedge, const GridOptions& grid) {
  const double middle = wedge.width / 2;
  const mesostructure::Rectangle groove{middle - wedge.groove / 2, middle + wedge.groove / 2,
                                        wedge.height - wedge.groove, wedge.height};
  Specimen specimen{
      .mesh = grid_mesh({0, groove.left, groove.right, wedge.width}, {0, groove.bottom, groove.top}, grid, groove),
      .grips = {pin({0, 0}, along_x), pin({0, 0}, along_y), pin({wedge.width, 0}, along_y)},
      .gauges = {{}, opening_across({middle, groove.top}, wedge.groove)},
      .gauge_names = {"displacement", "cmod"},
      .notches = {{{middle, groove.bottom}, {middle, wedge.height - wedge.notch}}}};
  add_pad(specimen, {{groove.left, groove.bottom}, {groove.left, groove.top}}, along_x, -1);
  add_pad(specimen, {{groove.right, groove.bottom}, {groove.right, groove.top}}, along_x, 1);
  specimen.sharp_places.clear();
  return specimen;
}

Specimen l_panel_specimen(const LPanel& panel, const GridOptions& grid) {
  const double underside = panel.size - panel.leg;
  const Segment foot{{0, 0}, {panel.leg, 0}};
  Specimen specimen{.mesh = grid_mesh({0, panel.leg, panel.size}, {0, underside, panel.size}, grid,
                                      {panel.leg, panel.size, 0, underside}),
                    .grips = {{foot, along_x}, {foot, along_y}},
                    .gauges = {{}},
                    .gauge_names = {"displacement"}};
  add_pad(specimen, level_pad({panel.size - panel.load_distance, underside}, panel.load_width), along_y, 1);
  return specimen;
}

Specimen notched_panel_specimen(const NotchedPanel& panel, const GridOptions& grid) {
  const auto [width, height, notch] = panel;
  const double middle = height / 2;
  const double clearance = height / 1000;
  const Segment bottom{{0, 0}, {width, 0}};
  const Segment top{{0, height}, {width, height}};
  return {.mesh = grid_mesh({0, width}, {0, height}, grid),
          .grips = {{bottom, along_x},
                    {bottom, along_y},
                    {{bottom.to, {width, middle - clearance}}, along_x},
                    {top, along_y, 0},
                    {top, along_x, 1},
                    {{top.from, {0, middle + clearance}}, along_x, 1}},
          .gauges = {{{top.from, along_y}}, {{top.from, along_x}}},
          .gauge_names = {"displacement", "shear_displacement"},
          .force_names = {"force", "shear_force"},
          .notches = {{{0, middle}, {notch, middle}}, {{width, middle}, {width - notch, middle}}}};
}

}  // namespace mesofit::xfem
