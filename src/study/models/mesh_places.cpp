#include "study/models/mesh_places.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/expression.hpp"
#include "core/text.hpp"
#include "fem/rigid_body_modes.hpp"
#include "mesh/space.hpp"

namespace mesofit::study {
namespace {

using mesh::MeshFile;
using mesh::NodeWeights;

std::vector<std::string> axes_of(int dimension) {
  return dimension == 2 ? std::vector<std::string>{"x", "y"} : std::vector<std::string>{"x", "y", "z"};
}

NodeWeights weights_of_group(const MeshFile& mesh, const Entry& name, const mesh::Density& density = nullptr) {
  const MeshFile::Group& group = group_named(mesh, name.text(), name);
  const auto has_loose_node = [](const std::vector<int>& nodes) { return std::ranges::count(nodes, -1) > 0; };
  if (has_loose_node(group.points) || std::ranges::any_of(group.boundary, has_loose_node, &MeshFile::Cell::nodes)) {
    name.refuse(fmt::format("the group \"{}\" has a node that belongs to no element", name.text()),
                mesh.format == MeshFile::Format::gmsh
                    ? "embed the point or the curve in the surface, and put every surface into a physical group"
                    : "name a set or a surface of the specimen itself, not a reference point or a rigid part");
  }
  if (!group.namesakes.empty()) {
    name.refuse(fmt::format("several instances have a set \"{}\"", name.text()),
                fmt::format("name one of \"{}\"", fmt::join(group.namesakes, "\", \"")));
  }
  NodeWeights weights = mesh::mean_over(mesh, group, density);
  if (weights.empty()) {
    name.refuse(fmt::format("the group \"{}\" is empty", name.text()), "name another, or save the mesh with it");
  }
  return weights;
}

NodeWeights weights_of_point(const MeshFile& mesh, const Entry& place) {
  const std::vector<Entry> items = place.items();
  if (std::ssize(items) != mesh.dimension()) {
    place.refuse("this is no point", fmt::format("write [x, y{}] in mm, or the name of a group in quotes",
                                                 mesh.dimension() == 3 ? ", z" : ""));
  }
  mesh::Point point{};
  std::ranges::transform(items, point.begin(), [](const Entry& item) { return item.number(); });
  const std::vector<NodeWeights> found = mesh::interpolations_at(mesh, point);
  if (found.empty()) {
    place.refuse(fmt::format("{} lies outside the mesh", mesh.text_of(point)), "give a point of the specimen, in mm");
  }
  if (found.size() > 1) {
    place.refuse(fmt::format("{} lies on both faces of a notch", mesh.text_of(point)),
                 "move it a little to one side, or name a group");
  }
  return found[0];
}

NodeWeights weights_of_place(const MeshFile& mesh, const Entry& place) {
  return place.is_text() ? weights_of_group(mesh, place) : weights_of_point(mesh, place);
}

void add_terms(fem::LinearForm& form, const NodeWeights& weights, const mesh::Point& direction, double factor) {
  for (const auto& [node, weight] : weights) {
    for (int axis = 0; axis < 3; ++axis) {
      if (weight * direction[axis] != 0) {
        form.push_back({{node, axis}, factor * weight * direction[axis]});
      }
    }
  }
}

void read_support(const Entry& support, const MeshFile& mesh, fem::Problem& problem) {
  support.allow({"group", "fix"});
  const NodeWeights nodes = weights_of_group(mesh, support.at("group"));
  for (const Entry& axis : support.at("fix").items()) {
    const int number = axis.one_of(axes_of(mesh.dimension()))[0] - 'x';
    for (const auto& [node, weight] : nodes) {
      problem.fixed.push_back({node, number});
    }
  }
}

/// `taken` has the displacements, as node and axis, that are held or loaded already.
void read_load(const Entry& load, double usual_share, const MeshFile& mesh, std::set<std::pair<int, int>>& taken,
               fem::Problem& problem) {
  load.allow({"group", "direction", "spread", "share"});
  const NodeWeights nodes =
      weights_of_group(mesh, load.at("group"), problem.is_axisymmetric ? mesh::circumference_at : nullptr);
  const mesh::Point direction = read_direction(load.at("direction"), mesh.dimension());
  int axis = 0;
  while (axis < 2 && direction[axis] == 0) {
    ++axis;
  }
  const auto share = load.find("share");
  const double factor = share ? share->positive_number() : usual_share;
  if (load.chooses("spread", "rigid", "even")) {
    add_terms(problem.load, nodes, direction, factor);
    return;
  }

  std::vector<fem::Dof> platen;
  for (const auto& [node, weight] : nodes) {
    if (!taken.emplace(node, axis).second) {
      load.at("group").refuse(
          fmt::format("its node at {} is also held or loaded along {}", mesh.text_of(mesh.nodes[node]), "xyz"[axis]),
          "keep the groups of supports and loads apart");
    }
    platen.push_back({node, axis});
  }
  problem.load.push_back({platen[0], factor * direction[axis]});
  problem.tied.push_back(std::move(platen));
}

mesh::Point line_between(const MeshFile& mesh, const NodeWeights& from, const NodeWeights& to, const Entry& gauge) {
  mesh::Point line{};
  double size = 0;
  for (const auto& [weights, sign] : {std::pair(&from, -1), std::pair(&to, 1)}) {
    for (const auto& [node, weight] : *weights) {
      line = mesh::difference(line, mesh::scaled(-sign * weight, mesh.nodes[node]));
      size = std::max(size, mesh::length(mesh.nodes[node]));
    }
  }
  const double length = mesh::length(line);
  if (length <= 1e-9 * size) {
    gauge.refuse("its ends are at one place, so they give no direction", R"(add one, such as direction = "x")");
  }
  return mesh::scaled(1 / length, line);
}

fem::LinearForm read_gauge(const Entry& gauge, const MeshFile& mesh) {
  check_gauge_keys(gauge);
  fem::LinearForm form;
  if (const auto place = gauge.find("at")) {
    add_terms(form, weights_of_place(mesh, *place), read_direction(gauge.at("direction"), mesh.dimension()), 1);
    return form;
  }
  const NodeWeights from = weights_of_place(mesh, gauge.at("from"));
  const NodeWeights to = weights_of_place(mesh, gauge.at("to"));
  if (from == to) {
    gauge.at("to").refuse("both ends are the same", "give two places");
  }
  const auto given = gauge.find("direction");
  const mesh::Point direction = given ? read_direction(*given, mesh.dimension()) : line_between(mesh, from, to, gauge);
  add_terms(form, to, direction, 1);
  add_terms(form, from, direction, -1);
  return form;
}

}  // namespace

mesh::Point read_direction(const Entry& entry, int dimension) {
  std::vector<std::string> words;
  for (const char* sign : {"", "+", "-"}) {
    std::ranges::transform(axes_of(dimension), std::back_inserter(words),
                           [sign](const std::string& axis) { return sign + axis; });
  }
  const std::string word = entry.one_of(words);
  mesh::Point direction{};
  direction[word.back() - 'x'] = word.starts_with('-') ? -1 : 1;
  return direction;
}

void check_gauge_keys(const Entry& gauge) {
  const std::string& name = gauge.name();
  const std::string unit = channel_unit(name);
  if (!Expression::is_free_name(name) || name == "displacement" || name == models::dissipation_guide ||
      (!unit.empty() && unit != "mm")) {
    gauge.refuse("a gauge cannot have this name",
                 "use letters, digits and _, and no word of another channel or quantity: it reads mm");
  }
  gauge.allow({"from", "to", "at", "direction"});
  if (gauge.find("at") && (gauge.find("from") || gauge.find("to"))) {
    gauge.at("at").refuse("a gauge reads either at one place or between two", "give at, or from and to");
  }
}

const MeshFile::Group& group_named(const MeshFile& mesh, const std::string& name, const Entry& where) {
  const MeshFile::Group* found = mesh.find_group(name);
  if (found == nullptr) {
    std::vector<std::string> names;
    names.reserve(mesh.groups.size());
    for (const auto& [other, group] : mesh.groups) {
      names.push_back(other);
    }
    where.refuse(fmt::format("{} has no {} \"{}\"", mesh.file, mesh.word_for_group(), name),
                 names.empty() ? fmt::format("define {}s, and save the mesh again", mesh.word_for_group())
                               : suggestion(name, names));
  }
  return *found;
}

void read_rig(const Entry& experiment, const MeshFile& mesh, models::TestRig& rig) {
  fem::Problem& problem = rig.problem;
  for (const Entry& support : experiment.at("supports").items()) {
    read_support(support, mesh, problem);
  }
  for (int node = 0; node < std::ssize(mesh.nodes) && problem.is_axisymmetric; ++node) {
    if (mesh.nodes[node][0] == 0) {
      problem.fixed.push_back({node, 0});
    }
  }
  std::set<std::pair<int, int>> taken;
  for (const fem::Dof& dof : problem.fixed) {
    taken.emplace(dof.node, dof.axis);
  }
  const std::vector<Entry> loads = experiment.at("load").items();
  for (const Entry& load : loads) {
    read_load(load, 1 / static_cast<double>(loads.size()), mesh, taken, problem);
  }
  if (const auto motion = fem::free_rigid_body_mode(problem)) {
    experiment.at("supports")
        .refuse(fmt::format("a support is missing: {}", *motion), "fix another group or direction");
  }

  problem.gauges = {problem.load};
  rig.gauge_names = {"displacement"};
  const auto gauges = experiment.find("gauges");
  for (const Entry& gauge : gauges ? gauges->members() : std::vector<Entry>{}) {
    problem.gauges.push_back(read_gauge(gauge, mesh));
    rig.gauge_names.push_back(gauge.name());
  }
}

}  // namespace mesofit::study
