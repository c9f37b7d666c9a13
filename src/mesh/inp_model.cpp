#include "mesh/inp_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "mesh/inp_elements.hpp"

namespace mesofit::mesh {

// CalculiX takes the cards in any order, so nodes come first, then elements, and then what refers to those.
void InpModel::add_scope(const std::string& name, std::span<const InpCard* const> cards,
                         const RigidPlacement& placement) {
  scopes.push_back({.name = name});
  RigidPlacement system;
  for (const InpCard* card : cards) {
    if (card->keyword == "system") {
      system = placement_of_system(*card);
    } else if (card->keyword == "node") {
      add_nodes(*card, system, placement);
    }
  }
  for (const InpCard* card : cards) {
    if (card->keyword == "element") {
      add_elements(*card);
    }
  }
  for (const InpCard* card : cards) {
    if (card->keyword == "nset" || card->keyword == "elset") {
      add_to_set(*card, card->keyword == "nset" ? Member::node : Member::element);
    }
  }
  for (const InpCard* card : cards) {
    if (card->keyword == "surface") {
      add_surface(*card);
    } else if (card->keyword.ends_with("section") && card->has("elset")) {
      add_section(*card);
    }
  }
}

void InpModel::add_nodes(const InpCard& card, const RigidPlacement& system, const RigidPlacement& placement) {
  if (card.has("system") && lower_case(card.find("system")) != "r") {
    card.line.refuse("these nodes are in cylindrical or spherical coordinates", "give their x, y and z");
  }
  InpSet* set = card.has("nset") ? &own_set(card.at("nset")) : nullptr;
  for (const InpLine& line : card.data) {
    std::vector<std::string_view> fields = line.fields();
    fields.resize(4);
    const auto index = static_cast<int>(mesh.nodes.size());
    if (!scopes.back().nodes.emplace(line.label(fields[0]), index).second) {
      line.refuse(fmt::format("there are two nodes numbered {}", fields[0]), "give each its own number");
    }
    mesh.nodes.push_back(placement(system({line.real(fields[1]), line.real(fields[2]), line.real(fields[3])})));
    if (set != nullptr) {
      set->nodes.insert(index);
    }
  }
}

// An element goes on in the next line until it has all its nodes.
void InpModel::add_elements(const InpCard& card) {
  const std::optional<CellType> shape = shape_of_elements(card);
  if (!shape) {
    mesh.notices.push_back(
        fmt::format("{}: the elements of the type {:.20} are left out.", card.line.where().text(), card.at("type")));
  }
  if (card.has("elset")) {
    own_set(card.at("elset"));
  }
  const std::size_t wanted = shape ? 1 + nodes_per_cell(*shape) : 1;
  for (std::size_t next = 0; next < card.data.size();) {
    const InpLine& first = card.data[next];
    std::vector<std::string_view> fields;
    std::size_t in_first_line = 0;
    while (fields.size() < wanted && next < card.data.size()) {
      std::ranges::copy(card.data[next++].fields(), std::back_inserter(fields));
      in_first_line = in_first_line > 0 ? in_first_line : fields.size();
    }
    if (fields.size() < wanted || (shape && fields.size() > wanted)) {
      first.refuse(fmt::format("an element of the type {:.20} has {} nodes, and this line has {} numbers",
                               card.at("type"), wanted - 1, in_first_line),
                   "give its own number and then those of its nodes, or correct the type");
    }
    add_element(card, shape, first, fields);
  }
}

void InpModel::add_element(const InpCard& card, std::optional<CellType> shape, const InpLine& line,
                           std::span<const std::string_view> fields) {
  InpScope& scope = scopes.back();
  const int label = line.label(fields[0]);
  const auto index = static_cast<int>(mesh.cells.size());
  if (!scope.elements.emplace(label, shape ? index : -1).second) {
    line.refuse(fmt::format("there are two elements numbered {}", label), "give each its own number");
  }
  if (!shape) {
    return;
  }
  std::vector<int> nodes;
  for (const std::string_view field : fields.subspan(1)) {
    const auto [owner, number] = resolve(field, scope);
    const auto found = owner->nodes.find(line.label(number));
    if (found == owner->nodes.end()) {
      line.refuse(fmt::format("element {} has the node {}, which is not there", label, field),
                  "define the node, or include the file that has it");
    }
    nodes.push_back(found->second);
  }
  if (mesh.sources.empty() || mesh.sources.back().file != *line.file || mesh.sources.back().instance != scope.name) {
    mesh.sources.push_back({*line.file, scope.name});
  }
  mesh.cells.push_back({*shape, in_own_order(*shape, nodes), static_cast<std::uint64_t>(label), line.number,
                        static_cast<int>(mesh.sources.size()) - 1});
  if (card.has("elset")) {
    own_set(card.at("elset")).elements.insert(index);
  }
}

void InpModel::add_to_set(const InpCard& card, Member member) {
  const InpScope* scope = card.has("instance") ? find_scope(card.at("instance")) : &scopes.back();
  if (scope == nullptr) {
    card.line.refuse(fmt::format("there is no instance \"{}\"", card.at("instance")), "name one of an *Instance");
  }
  InpSet& set = own_set(card.at(card.keyword));
  std::set<int>& members = member == Member::node ? set.nodes : set.elements;
  if (member == Member::node && card.has("elset")) {
    for (const int element : set_in(*scope, card.at("elset"), card.line).elements) {
      members.insert(mesh.cells[element].nodes.begin(), mesh.cells[element].nodes.end());
    }
  }
  for (const InpLine& line : card.data) {
    std::vector<std::string_view> fields = line.fields();
    if (!card.has("generate")) {
      std::erase(fields, "");
      for (const std::string_view field : fields) {
        members.merge(members_named(*scope, field, member, line));
      }
      continue;
    }
    fields.resize(std::max<std::size_t>(fields.size(), 3));
    const int first = line.label(fields[0]);
    const int last = fields[1].empty() ? first : line.label(fields[1]);
    const int step = fields[2].empty() ? 1 : line.label(fields[2]);
    if (last < first || step == 0 || fields.size() > 3) {
      line.refuse("these numbers generate no range", "give the first, the last and the step");
    }
    // A range may span numbers that are not used.
    const std::map<int, int>& known = member == Member::node ? scope->nodes : scope->elements;
    for (auto one = known.lower_bound(first); one != known.end() && one->first <= last; ++one) {
      if ((one->first - first) % step == 0 && one->second >= 0) {
        members.insert(one->second);
      }
    }
  }
}

void InpModel::add_surface(const InpCard& card) {
  const std::string type = card.has("type") ? lower_case(card.find("type")) : "element";
  InpSet& surface = own_set(card.at("name"));
  // An analytical surface, or one that is cut from others, has no nodes.
  if ((type != "element" && type != "node") || card.has("crop") ||
      (card.has("combine") && lower_case(card.find("combine")) != "union")) {
    mesh.notices.push_back(fmt::format("{}: a surface of this kind is left empty.", card.line.where().text()));
    return;
  }
  for (const InpLine& line : card.data) {
    std::vector<std::string_view> fields = line.fields();
    if (card.has("combine")) {
      for (const std::string_view field : fields) {
        InpSet other = set_named(field, line);
        surface.faces.merge(other.faces);
      }
      continue;
    }
    fields.resize(2);
    if (type == "node") {
      surface.nodes.merge(members_named(scopes.back(), fields[0], Member::node, line));
      continue;
    }
    const std::string face = lower_case(fields[1]);
    for (const int element : members_named(scopes.back(), fields[0], Member::element, line)) {
      const bool is_whole = face.empty() || face == "spos" || face == "sneg";
      const std::optional<int> facet = is_whole ? -1 : facet_of_face(mesh.cells[element].type, face);
      if (!facet) {
        line.refuse(fmt::format("element {} has no face {:.20}", mesh.label(mesh.cells[element]), fields[1]),
                    "name one from S1 on");
      }
      surface.faces.emplace(element, *facet);
    }
  }
}

void InpModel::add_section(const InpCard& card) {
  const std::set<int>& elements = set_named(card.at("elset"), card.line).elements;
  sections[card.find("material")].insert(elements.begin(), elements.end());
  if (!elements.empty() && dimension_of(mesh.cells[*elements.begin()].type) == 2 && !card.data.empty()) {
    const std::vector<std::string_view> fields = card.data[0].fields();
    if (const auto thickness = fields.empty() ? std::nullopt : as_number<double>(fields[0]); thickness > 0.0) {
      thicknesses.emplace(*thickness, card.data[0].where());
    }
  }
}

InpSet& InpModel::own_set(const std::string& name) {
  return scopes.back().sets.try_emplace(lower_case(name), InpSet{.name = name}).first->second;
}

const InpScope* InpModel::find_scope(std::string_view name) const {
  const auto found =
      std::ranges::find(scopes, lower_case(name), [](const InpScope& own) { return lower_case(own.name); });
  return found == scopes.end() ? nullptr : &*found;
}

std::pair<const InpScope*, std::string_view> InpModel::resolve(std::string_view field, const InpScope& usual) const {
  // Each of the two parts may be in quotes, of which the outer ones are gone.
  const auto bare = [](std::string_view part) {
    part.remove_prefix(part.starts_with('"') ? 1 : 0);
    return part.substr(0, part.find('"'));
  };
  const std::size_t dot = field.find('.');
  const InpScope* named = dot == std::string_view::npos || dot == 0 ? nullptr : find_scope(bare(field.substr(0, dot)));
  return named == nullptr ? std::pair(&usual, field) : std::pair(named, bare(field.substr(dot + 1)));
}

const InpSet& InpModel::set_in(const InpScope& usual, std::string_view field, const InpLine& line) const {
  const auto [named, name] = resolve(field, usual);
  for (const InpScope* scope : {named, &scopes.back()}) {
    if (const auto found = scope->sets.find(lower_case(scope == named ? name : field)); found != scope->sets.end()) {
      return found->second;
    }
  }
  line.refuse(fmt::format("there is no set \"{:.80}\"", field),
              "define it before this line; one of an instance is written INSTANCE.SET");
}

const InpSet& InpModel::set_named(std::string_view name, const InpLine& line) const {
  return set_in(scopes.back(), name, line);
}

std::set<int> InpModel::members_named(const InpScope& usual, std::string_view field, Member member,
                                      const InpLine& line) {
  const auto [scope, name] = resolve(field, usual);
  const std::optional<int> label = as_number<int>(name);
  if (!label) {
    const InpSet& set = set_in(usual, field, line);
    return member == Member::node ? set.nodes : set.elements;
  }
  const std::map<int, int>& known = member == Member::node ? scope->nodes : scope->elements;
  if (const auto found = known.find(*label); found != known.end()) {
    return found->second < 0 ? std::set<int>() : std::set{found->second};
  }
  // Meshers leave such numbers behind when they export a part of a mesh.
  if (!std::exchange(has_noted_missing_member_, true)) {
    mesh.notices.push_back(fmt::format("{}: there is no {} {}. This and any other such number is left out of its set.",
                                       line.where().text(), member == Member::node ? "node" : "element", field));
  }
  return {};
}

}  // namespace mesofit::mesh
