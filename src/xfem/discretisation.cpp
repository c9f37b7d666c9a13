#include "xfem/discretisation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"

namespace mesofit::xfem {
namespace {

bool lies_on(const Segment& line, const mesh::Point& node, const Quadtree::Cell& cell) {
  return line.distance_to(vec_of(node)) < 1e-6 * cell.diameter;
}

/// The nodes of the edges that lie wholly on a line, or the one at a point.
std::set<int> gripped_nodes(const Quadtree& tree, const Segment& line) {
  std::set<int> nodes;
  for (const int index : tree.leaves_at(line)) {
    const Quadtree::Cell& cell = tree.cell(index);
    const std::size_t corners = cell.outline.size();
    const auto is_on = [&](int node) { return lies_on(line, tree.nodes()[node], cell); };
    for (std::size_t side = 0; side < corners; ++side) {
      const std::array edge{cell.nodes[side], cell.nodes[(side + 1) % corners], cell.nodes[corners + side]};
      if (line.length() == 0 || std::ranges::all_of(edge, is_on)) {
        std::ranges::copy_if(edge, std::inserter(nodes, nodes.end()), is_on);
      }
    }
  }
  return nodes;
}

}  // namespace

Discretisation::Discretisation(Space functions, const Experiment& experiment, const Material& crack)
    : space(std::move(functions)), problem{.mesh = {.nodes = space.nodes()}, .thickness = experiment.thickness} {
  const Layout& layout = space.layout();
  for (int number = 0; const Space::Leaf& leaf : space.leaves()) {
    add_solid(number, false, experiment.solids[layout.tree.cell(leaf.cell).region]);
    add_solid(number, true, experiment.grain);
    for (const auto& [grain, level] : leaf.grains) {
      for (int half = 0; half + 2 < std::ssize(layout.tree.cell(leaf.cell).outline); ++half) {
        if (const std::optional<Segment> surface = level.surface_in(half); surface && !layout.grains_are_bonded) {
          add_stretch({*surface, number, true, grain}, &experiment.interface);
        }
      }
    }
    ++number;
  }
  for (int number = 0; number < std::ssize(layout.cracks); ++number) {
    add_crack(number, crack);
  }
  for (const auto& [key, region] : regions_) {
    const Material& material = *std::get<0>(key);
    for (const mesh::Point& point : material.field ? fem::integration_points(problem.mesh, problem.mesh.regions[region])
                                                   : std::vector<mesh::Point>()) {
      std::ranges::copy(material.field(point), std::back_inserter(problem.variations[region].constants));
    }
  }
  add_grips(experiment.specimen.grips);
}

Discretisation::Element Discretisation::add_element(const Material& material, int leaf, bool is_interface,
                                                    std::span<const WeightedPoint> points,
                                                    std::span<const std::vector<Space::Function>> shapes) {
  const Quadtree::Cell& cell = space.layout().tree.cell(space.leaves()[leaf].cell);
  const int functions = shapes.empty() ? 0 : static_cast<int>(shapes[0].size());
  const auto count = static_cast<int>(points.size());
  const auto [known, is_new] = regions_.try_emplace({&material, cell.type, functions, count}, problem.laws.size());
  if (is_new) {
    problem.laws.push_back(material.law);
    problem.mesh.regions.push_back({material.name, cell.type, {}, {functions, count, is_interface}});
  }
  mesh::CellGroup& group = problem.mesh.regions[known->second];
  group.nodes.insert(group.nodes.end(), cell.nodes.begin(), cell.nodes.end());
  for (int point = 0; point < count; ++point) {
    group.table.positions.push_back(point_of(points[point].at));
    group.table.measures.push_back(points[point].weight);
    for (const Space::Function& function : shapes[point]) {
      group.table.slopes.insert(group.table.slopes.end(), {function.slope.x(), function.slope.y()});
      if (point == 0) {
        group.table.nodes.push_back(function.node);
      }
    }
  }
  return {known->second, group.size() - 1};
}

void Discretisation::add_solid(int leaf, bool is_grain, const Material& material) {
  const Space::Leaf& own = space.leaves()[leaf];
  if (std::ranges::count(own.pieces, is_grain, &Space::Piece::is_grain) == 0) {
    return;
  }
  std::vector<WeightedPoint> points;
  std::vector<std::vector<Space::Function>> shapes;
  for (const Space::Piece& piece : own.pieces) {
    if (own.is_plain || piece.is_grain != is_grain) {
      continue;
    }
    for (const WeightedPoint& point : own.points_in(piece)) {
      points.push_back(point);
      shapes.push_back(space.functions_at(own, point.at, middle_of(piece.outline)));
    }
  }
  solids[{leaf, is_grain}] = add_element(material, leaf, false, points, shapes);
}

void Discretisation::add_stretch(Stretch stretch, const Material* material) {
  std::array<WeightedPoint, 3> points;
  std::array<std::vector<Space::Function>, 3> shapes;
  for (int i = 0; i < 3; ++i) {
    points[i] = {stretch.line.at(0.5 * i), stretch.line.length() * (i == 1 ? 4 : 1) / 6};
    shapes[i] = space.jumps_at(space.leaves()[stretch.leaf], points[i].at, stretch.owner, stretch.is_of_grain);
    for (Space::Function& jump : shapes[i]) {
      jump.slope = jump.value * left_of(stretch.line.direction());
    }
  }
  if (material != nullptr && !shapes[0].empty()) {
    stretch.element = add_element(*material, stretch.leaf, true, points, shapes);
  }
  stretches.push_back(stretch);
}

// Each part between two edges goes to the leaf that its middle is in, so one along an edge counts once.
void Discretisation::add_crack(int number, const Material& material) {
  constexpr double rounding = 1e-6;
  const Quadtree& tree = space.layout().tree;
  const Crack& crack = space.layout().cracks[number];
  for (int index = 0; index < crack.segments(); ++index) {
    const Segment segment = crack.segment(index);
    std::set<double> shares{1};
    for (const int cell : tree.leaves_at(segment)) {
      const Polygon& outline = tree.cell(cell).outline;
      for (std::size_t side = 0; side < outline.size(); ++side) {
        shares.insert(segment.meets({outline[side], outline[(side + 1) % outline.size()]}).value_or(1));
      }
    }
    for (double from = 0; const double to : shares) {
      if (to - from < rounding || (to < 1 && to > 1 - rounding)) {
        continue;
      }
      const Segment line{segment.at(std::exchange(from, to)), segment.at(to)};
      if (const int cell = tree.leaf_at(line.at(0.5)); cell >= 0) {
        add_stretch({line, space.leaf_number(tree, cell), false, number}, crack.is_free(index) ? nullptr : &material);
      }
    }
  }
}

// A step is zero along a grip that its crack does not cross, and so stays free.
void Discretisation::add_grips(const std::vector<Grip>& grips) {
  const Layout& layout = space.layout();
  for (const Grip& grip : grips) {
    problem.tied.resize(std::max<std::size_t>(problem.tied.size(), grip.platen.value_or(-1) + 1));
    for (const int node : gripped_nodes(layout.tree, grip.line)) {
      (grip.platen ? problem.tied[*grip.platen] : problem.fixed).push_back({node, grip.axis});
      for (auto [entry, last] = space.enrichments().equal_range(node); entry != last; ++entry) {
        using enum Space::Enrichment::Kind;
        const Space::Enrichment& enrichment = entry->second;
        const bool moves_grip = enrichment.kind == tip ||
                                (enrichment.kind == crack_step &&
                                 layout.cracks[enrichment.owner].distance_to(grip.line) < 1e-9 * grip.line.length());
        for (int i = 0; i < enrichment.size() && moves_grip && grip.line.length() > 0; ++i) {
          problem.fixed.push_back({enrichment.node + i, grip.axis});
        }
      }
    }
  }
  for (const auto& [node, masters] : space.hanging_nodes()) {
    problem.fixed.insert(problem.fixed.end(), {{node, 0}, {node, 1}});
  }
}

fem::LinearForm Discretisation::form_of(const Gauge& gauge) const {
  const Quadtree& tree = space.layout().tree;
  fem::LinearForm form;
  for (const Sensor& sensor : gauge) {
    const int cell = tree.leaf_at(sensor.at);
    if (cell < 0) {
      throw SimulationFailure(
          fmt::format("a load or a gauge at ({:.4g}, {:.4g}) is not on the specimen", sensor.at.x(), sensor.at.y()));
    }
    const Space::Leaf& leaf = space.leaves()[space.leaf_number(tree, cell)];
    const auto piece = std::ranges::max_element(
        leaf.pieces, {}, [&](const Space::Piece& own) { return depth_in(own.outline, sensor.at); });
    for (const Space::Function& function : space.functions_at(leaf, sensor.at, middle_of(piece->outline))) {
      form.push_back({{function.node, sensor.axis}, sensor.weight * function.value});
    }
  }
  return form;
}

}  // namespace mesofit::xfem
