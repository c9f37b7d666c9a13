#include "mesh/tetrahedra.hpp"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "mesh/gmsh_model.hpp"
#include "mesh/space.hpp"

namespace mesofit::mesh {
namespace {

namespace geo = gmsh::model::geo;

constexpr int gmsh_face = 2;
constexpr int gmsh_tetrahedron = 4;
/// So many edges go around a round face at least, which keeps its facets out of the aggregates.
constexpr int edges_around = 40;

/// Gmsh's surfaces, with the names of their boundaries.
using NamedSurfaces = std::map<int, std::string>;

/// The contour's sides in each of several positions, and the surfaces that they sweep from one to the next.
class Sweep {
 public:
  Sweep(const Contour& contour, std::optional<double> thickness) : contour_(contour), thickness_(thickness) {}

  NamedSurfaces surfaces() {
    NamedSurfaces named;
    for (int step = 0; step < (thickness_ ? 1 : 4); ++step) {
      for (const Side& side : contour_.sides) {
        if (thickness_ || side.from[0] > 0 || side.to[0] > 0) {
          named[swept(side, step)] = side.boundary;
        }
      }
    }
    for (int step = 0; thickness_ && step < 2; ++step) {
      std::vector<int> lines(contour_.sides.size());
      std::ranges::transform(contour_.sides, lines.begin(), [&](const Side& side) { return along(side, step); });
      named[geo::addPlaneSurface({geo::addCurveLoop(lines)})] = step == 0 ? "back" : "front";
    }
    return named;
  }

 private:
  int point(const Point& place, int step) {
    constexpr std::array<double, 5> cosine{1, 0, -1, 0, 1};
    const Point moved = thickness_ ? Point{place[0], place[1], step * *thickness_}
                                   : Point{cosine[step] * place[0], place[1], cosine[(step + 3) % 4] * place[0]};
    const auto [known, is_new] = points_.try_emplace(moved);
    return is_new ? known->second = geo::addPoint(moved[0], moved[1], moved[2]) : known->second;
  }

  /// An arc if it has a centre.
  int curve(int from, int to, int centre = 0) {
    const auto [known, is_new] = curves_.try_emplace({from, to});
    if (is_new) {
      known->second = centre == 0 ? geo::addLine(from, to) : geo::addCircleArc(from, centre, to);
    }
    return known->second;
  }

  int along(const Side& side, int step) { return curve(point(side.from, step), point(side.to, step)); }

  int swept(const Side& side, int step) {
    const auto across = [&](const Point& place) {
      if (!thickness_ && place[0] == 0) {
        return 0;
      }
      return curve(point(place, step), point(place, step + 1), thickness_ ? 0 : point({0, place[1]}, 0));
    };
    std::vector<int> curves{along(side, step), across(side.to), -along(side, step + 1), -across(side.from)};
    std::erase(curves, 0);
    const int loop = geo::addCurveLoop(curves);
    return thickness_ || side.from[1] == side.to[1] ? geo::addPlaneSurface({loop}) : geo::addSurfaceFilling({loop});
  }

  const Contour& contour_;
  std::optional<double> thickness_;
  std::map<Point, int> points_;
  std::map<std::pair<int, int>, int> curves_;
};

/// All grain surfaces are one surface within one volume. A volume for each would take Gmsh a time that grows with the
/// square.
int add_grain_surfaces(std::span<const GrainSurface> grain_surfaces, int volume) {
  std::vector<double> coordinates;
  std::vector<std::size_t> tags;
  std::vector<std::size_t> corners;
  for (const GrainSurface& grain_surface : grain_surfaces) {
    for (const std::array<int, 3>& triangle : grain_surface.triangles) {
      std::ranges::transform(triangle, std::back_inserter(corners),
                             [&](int corner) { return tags.size() + corner + 1; });
    }
    for (const Point& corner : grain_surface.corners) {
      coordinates.insert(coordinates.end(), corner.begin(), corner.end());
      tags.push_back(tags.size() + 1);
    }
  }
  const int surface = gmsh::model::addDiscreteEntity(2);
  gmsh::model::mesh::addNodes(2, surface, tags, coordinates);
  gmsh::model::mesh::addElementsByType(surface, gmsh_face, {}, corners);
  gmsh::model::mesh::embed(2, {surface}, 3, volume);
  return surface;
}

void generate_tetrahedra(const SizeField& field, bool is_round) {
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-3);
  gmsh::option::setNumber("Mesh.OptimizeThreshold", 0.4);
  // Since version 4.9, Gmsh also passes the size that it would choose itself.
  gmsh::model::mesh::setSizeCallback(
      [&field, is_round](int dimension, int, double x, double y, double z, auto... /*its_own*/) {
        const double radius = is_round ? std::hypot(x, z) : x;
        const double size = field.at({radius, y});
        const double widest = std::max(radius, field.fine_strip().right / 4);
        return is_round && dimension < 3 ? std::min(size, 2 * std::numbers::pi * widest / edges_around) : size;
      });
  gmsh::model::mesh::generate(3);
}

/// Takes elements off Gmsh's mesh, and numbers their nodes in the order in which they come.
class Harvest {
 public:
  explicit Harvest(std::vector<Point>& points) : points_(points) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    places_.resize(std::ranges::max(tags) + 1);
    numbers_.resize(places_.size(), -1);
    for (std::size_t node = 0; node < tags.size(); ++node) {
      std::copy_n(&coordinates[3 * node], 3, places_[tags[node]].begin());
    }
  }

  template <std::size_t Corners>
  void add(int type, int entity, std::vector<std::array<int, Corners>>& elements) {
    std::vector<std::size_t> unused;
    std::vector<std::size_t> tags;
    gmsh::model::mesh::getElementsByType(type, unused, tags, entity);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      (i % Corners == 0 ? elements.emplace_back() : elements.back())[i % Corners] = number_of(tags[i]);
    }
  }

  int number_of(std::size_t tag) {
    if (numbers_[tag] < 0) {
      numbers_[tag] = static_cast<int>(points_.size());
      points_.push_back(places_[tag]);
    }
    return numbers_[tag];
  }

 private:
  std::vector<Point>& points_;
  std::vector<Point> places_;
  std::vector<int> numbers_;
};

}  // namespace

Tetrahedra tetrahedralise(const Contour& contour, const mesostructure::Mould& mould,
                          std::span<const GrainSurface> grain_surfaces, const SizeField& field) {
  constexpr int gmsh_point = 15;
  const GmshModel model;
  const NamedSurfaces surfaces = Sweep(contour, mould.thickness).surfaces();
  std::vector<int> shell(surfaces.size());
  std::ranges::transform(surfaces, shell.begin(), [](const auto& named) { return named.first; });
  const int volume = geo::addVolume({geo::addSurfaceLoop(shell)});
  // The corners of a small grain lie almost on one sphere, so without its centre it would be filled with slivers.
  std::vector<int> centres(grain_surfaces.size());
  std::ranges::transform(grain_surfaces, centres.begin(), [](const GrainSurface& grain_surface) {
    return geo::addPoint(grain_surface.centre[0], grain_surface.centre[1], grain_surface.centre[2]);
  });
  geo::synchronize();
  gmsh::model::mesh::embed(0, centres, 3, volume);
  const int of_grains = grain_surfaces.empty() ? 0 : add_grain_surfaces(grain_surfaces, volume);
  model.check();
  generate_tetrahedra(field, !mould.thickness);
  model.check();

  Tetrahedra result;
  Harvest harvest(result.points);
  harvest.add(gmsh_tetrahedron, volume, result.cells);
  const std::size_t points = result.points.size();
  for (const auto& [surface, name] : surfaces) {
    harvest.add(gmsh_face, surface, result.faces[name]);
  }
  if (!grain_surfaces.empty()) {
    harvest.add(gmsh_face, of_grains, result.grain_surfaces);
  }
  for (const int centre : centres) {
    std::vector<std::array<int, 1>> node;
    harvest.add(gmsh_point, centre, node);
    result.centres.push_back(node.at(0)[0]);
  }
  if (result.points.size() != points) {
    throw SimulationFailure("Gmsh did not fill the whole specimen with tetrahedra");
  }
  for (std::array<int, 4>& cell : result.cells) {
    if (signed_volume(corners_of(result.points, cell)) < 0) {
      std::swap(cell[0], cell[1]);
    }
  }
  return result;
}

}  // namespace mesofit::mesh
