#pragma once

#include <map>
#include <optional>

#include "fem/problem.hpp"
#include "xfem/experiment.hpp"
#include "xfem/space.hpp"

namespace mesofit::xfem {

/// A space as a problem for the finite-element solver. Plain leaves are ordinary elements; all others, and the cracks,
/// are tabulated.
class Discretisation {
 public:
  /// The problem lacks its loads. `crack` stands in for the experiment's own.
  Discretisation(Space functions, const Experiment& experiment, const Material& crack);

  [[nodiscard]] fem::LinearForm form_of(const Gauge& gauge) const;

  /// A cell of the problem.
  struct Element {
    int region = 0;
    int cell = 0;
  };

  /// The part of a crack's segment or an aggregate's surface within one leaf. Its three points are its ends and its
  /// middle (Unger 2009, 2.8.3).
  struct Stretch {
    Segment line;
    int leaf = 0;
    bool is_of_grain = false;
    int owner = 0;
    /// A notch has none.
    std::optional<Element> element;
  };

  Space space;
  fem::Problem problem;
  /// By the leaf's number, and whether it is its aggregate.
  std::map<std::pair<int, bool>, Element> solids;
  /// Those of a crack follow each other.
  std::vector<Stretch> stretches;

 private:
  /// `shapes` has the functions at each point, or nothing for an ordinary element.
  Element add_element(const Material& material, int leaf, bool is_interface, std::span<const WeightedPoint> points,
                      std::span<const std::vector<Space::Function>> shapes);
  void add_solid(int leaf, bool is_grain, const Material& material);
  void add_stretch(Stretch stretch, const Material* material);
  void add_crack(int number, const Material& material);
  void add_grips(const std::vector<Grip>& grips);

  /// The problem's regions by material, type of cell, and the numbers of functions and points.
  std::map<std::tuple<const Material*, mesh::CellType, int, int>, int> regions_;
};

}  // namespace mesofit::xfem
