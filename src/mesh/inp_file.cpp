#include "mesh/inp_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "mesh/facets.hpp"
#include "mesh/inp_model.hpp"
#include "mesh/space.hpp"
#include "mesh/ties.hpp"

namespace mesofit::mesh {
namespace {

/// A card `*Part` or `*Instance`, and those up to its end.
struct InpBlock {
  const InpCard* head = nullptr;
  std::vector<const InpCard*> cards;
};

struct InpOutline {
  std::vector<InpBlock> parts;
  std::vector<InpBlock> instances;
  /// Those of the assembly, or of a file without parts.
  std::vector<const InpCard*> others;
};

bool is_any_of(const InpCard& card, std::initializer_list<std::string_view> keywords) {
  return std::ranges::count(keywords, card.keyword) > 0;
}

InpOutline outline_of_deck(const InpDeck& deck) {
  InpOutline outline;
  std::vector<const InpCard*>* open = &outline.others;
  for (const InpCard& card : deck.cards()) {
    if (is_any_of(card, {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"})) {
      card.line.refuse(fmt::format("{:.40} is not supported", card.line.fields()[0]),
                       "list all nodes and elements, as Abaqus/CAE does when it imports the file and writes it again");
    }
    if (is_any_of(card, {"part", "instance"})) {
      open = &(card.keyword == "part" ? outline.parts : outline.instances).emplace_back(InpBlock{&card, {}}).cards;
    } else if (is_any_of(card, {"endpart", "endinstance"})) {
      open = &outline.others;
    } else {
      open->push_back(&card);
    }
  }
  return outline;
}

/// An instance has the cards of its part, and its own if it was meshed by itself. Parts that were exported without an
/// assembly stay where they are.
InpModel model_of_outline(const InpOutline& outline) {
  InpModel model;
  std::set<std::string> names;
  for (const InpBlock& block : outline.instances.empty() ? outline.parts : outline.instances) {
    const InpCard& head = *block.head;
    if (!names.insert(lower_case(head.at("name"))).second) {
      head.line.refuse(fmt::format("the name \"{}\" is given twice", head.at("name")), "rename one");
    }
    if (head.keyword == "part") {
      model.add_scope(head.at("name"), block.cards, {});
      continue;
    }
    const auto part = std::ranges::find(outline.parts, lower_case(head.at("part")),
                                        [](const InpBlock& own) { return lower_case(own.head->at("name")); });
    if (part == outline.parts.end()) {
      head.line.refuse(fmt::format("there is no part \"{}\"", head.at("part")), "name one of a *Part");
    }
    std::vector<const InpCard*> cards = part->cards;
    cards.insert(cards.end(), block.cards.begin(), block.cards.end());
    model.add_scope(head.at("name"), cards, placement_of_instance(head));
  }
  model.add_scope("", outline.others, {});
  return model;
}

/// Makes the mesh of a model: its cells are the elements of the highest dimension, and its groups are the sets.
class InpMeshMaker {
 public:
  InpMeshMaker(const InpModel& model, const std::string& file)
      : model_(model),
        elements_(model.mesh.cells),
        mesh_{.file = file,
              .format = MeshFile::Format::abaqus,
              .sources = model.mesh.sources,
              .nodes = model.mesh.nodes,
              .notices = model.mesh.notices} {
    int dimension = 0;
    for (const MeshFile::Cell& element : elements_) {
      dimension = std::max(dimension, dimension_of(element.type));
    }
    if (dimension < 2) {
      throw InputError({file}, "the file has no plane and no solid elements",
                       "name the file that has the *Node and *Element cards, or one that includes them");
    }
    for (const MeshFile::Cell& element : elements_) {
      cell_of_element_.push_back(dimension_of(element.type) == dimension ? static_cast<int>(mesh_.cells.size()) : -1);
      if (cell_of_element_.back() >= 0) {
        mesh_.cells.push_back(element);
      }
    }
  }

  MeshFile make(const InpDeck& deck) && {
    add_groups();
    note_what_is_not_read(deck);
    std::vector<std::array<int, 2>> pairs;
    for (const InpCard& card : deck.cards()) {
      for (const InpLine& line : card.keyword == "tie" ? std::span(card.data) : std::span<const InpLine>()) {
        std::ranges::copy(tied_nodes(line), std::back_inserter(pairs));
      }
    }
    merge_nodes(mesh_, pairs);
    if (mesh_.dimension() == 2) {
      flatten(mesh_);
    }
    return std::move(mesh_);
  }

 private:
  const std::multimap<int, int>& exterior_facets() {
    if (exterior_.empty()) {
      for (const auto& [cell, facet] : match_facets(mesh_.cells).exterior) {
        exterior_.emplace(cell, facet);
      }
    }
    return exterior_;
  }

  MeshFile::Group group_of(const InpSet& set) {
    MeshFile::Group group{.points = {set.nodes.begin(), set.nodes.end()}};
    for (const int element : set.elements) {
      if (cell_of_element_[element] >= 0) {
        group.cells.push_back(cell_of_element_[element]);
      } else if (!set.faces.contains({element, -1})) {
        group.boundary.push_back(elements_[element]);
      }
    }
    for (const auto& [element, facet] : set.faces) {
      if (facet >= 0) {
        group.boundary.push_back(facet_as_cell(elements_[element], facet));
      } else if (cell_of_element_[element] < 0) {
        group.boundary.push_back(elements_[element]);
      } else {
        const auto [first, last] = exterior_facets().equal_range(cell_of_element_[element]);
        std::transform(first, last, std::back_inserter(group.boundary),
                       [&, own = element](const auto& entry) { return facet_as_cell(elements_[own], entry.second); });
      }
    }
    return group;
  }

  void add_group(const std::string& name, MeshFile::Group group) {
    if (!name.empty() && taken_names_.insert(lower_case(name)).second) {
      mesh_.groups[name] = std::move(group);
    }
  }

  /// A name goes to the first that asks for it.
  void add_groups() {
    for (const auto& [key, set] : model_.scopes.back().sets) {
      add_group(set.name, group_of(set));
    }
    const auto instances = std::span(model_.scopes).first(model_.scopes.size() - 1);
    std::map<std::string, std::vector<std::pair<std::string, const InpSet*>>> by_bare_name;
    for (const InpScope& instance : instances) {
      for (const auto& [key, set] : instance.sets) {
        by_bare_name[key].emplace_back(instance.name + "." + set.name, &set);
        add_group(by_bare_name[key].back().first, group_of(set));
      }
    }
    for (const auto& [key, sets] : by_bare_name) {
      MeshFile::Group all;
      for (const auto& [full_name, set] : sets) {
        std::ranges::copy(group_of(*set).cells, std::back_inserter(all.cells));
        all.namesakes.push_back(full_name);
      }
      add_group(sets[0].second->name, sets.size() == 1 ? group_of(*sets[0].second) : all);
    }
    for (const InpScope& instance : instances) {
      InpSet whole;
      for (const auto& [label, element] : instance.elements) {
        whole.elements.insert(element);
      }
      whole.elements.erase(-1);
      add_group(instance.name, {.cells = group_of(whole).cells});
    }
    for (const auto& [material, elements] : model_.sections) {
      add_group(material, {.cells = group_of({.elements = elements}).cells});
    }
  }

  /// Elements of a lower dimension only name places, all have one thickness, and of all constraints only ties are read.
  void note_what_is_not_read(const InpDeck& deck) {
    for (const auto& [material, elements] : model_.sections) {
      const auto lower = std::ranges::find_if(elements, [&](int element) { return cell_of_element_[element] < 0; });
      if (lower != elements.end()) {
        mesh_.notices.push_back(fmt::format(
            "{}: element {} and its like are bars, beams or shells with a section. They carry no load here.",
            mesh_.where(elements_[*lower]).text(), mesh_.label(elements_[*lower])));
      }
    }
    if (mesh_.dimension() == 2 && model_.thicknesses.size() > 1) {
      const auto& [largest, where] = *model_.thicknesses.rbegin();
      mesh_.notices.push_back(
          fmt::format("{}: the sections are from {:g} to {:g} thick, but the study's one thickness holds for all.",
                      where.text(), model_.thicknesses.begin()->first, largest));
    }
    std::set<std::string> noted;
    for (const InpCard& card : deck.cards()) {
      if (is_any_of(card, {"equation", "mpc", "coupling", "kinematiccoupling", "distributingcoupling", "rigidbody",
                           "embeddedelement", "contact", "contactpair", "transform"}) &&
          noted.insert(card.keyword).second) {
        mesh_.notices.push_back(fmt::format("{}: {:.40} is not read. The study says what is held and loaded.",
                                            card.line.where().text(), card.line.fields()[0]));
      }
    }
  }

  /// Its nodes, and the shortest distance from one of its facets' first corners to the second.
  std::pair<std::vector<int>, double> nodes_of_surface(std::string_view name, const InpLine& line) {
    const MeshFile::Group group = group_of(model_.set_named(name, line));
    std::set<int> nodes(group.points.begin(), group.points.end());
    double spacing = HUGE_VAL;
    for (const MeshFile::Cell& facet : group.boundary) {
      nodes.insert(facet.nodes.begin(), facet.nodes.end());
      spacing = std::min(spacing, distance(mesh_.nodes[facet.nodes[0]], mesh_.nodes[facet.nodes[1]]));
    }
    return {{nodes.begin(), nodes.end()}, spacing};
  }

  std::vector<std::array<int, 2>> tied_nodes(const InpLine& line) {
    // Abaqus/CAE writes coordinates with eight or nine digits.
    constexpr double share_of_spacing = 1e-3;
    std::vector<std::string_view> names = line.fields();
    names.resize(2);
    const auto [secondary, secondary_spacing] = nodes_of_surface(names[0], line);
    const auto [main, main_spacing] = nodes_of_surface(names[1], line);
    const std::vector<int>& first = mesh_.cells[0].nodes;
    const double spacing =
        std::min({secondary_spacing, main_spacing, distance(mesh_.nodes[first[0]], mesh_.nodes[first[1]])});
    const TiedNodes tied = match_tied_nodes(mesh_.nodes, secondary, main, share_of_spacing * spacing);
    if (tied.unmatched || tied.pairs.empty()) {
      line.refuse(fmt::format("the meshes of these tied surfaces do not match{}",
                              tied.unmatched ? " at " + mesh_.text_of(mesh_.nodes[*tied.unmatched]) : ""),
                  "mesh them with nodes at the same places, or merge the instances into one part");
    }
    return tied.pairs;
  }

  const InpModel& model_;
  const std::vector<MeshFile::Cell>& elements_;
  MeshFile mesh_;
  /// -1 for an element of a lower dimension.
  std::vector<int> cell_of_element_;
  /// By cell; found when first asked for.
  std::multimap<int, int> exterior_;
  std::set<std::string> taken_names_;
};

}  // namespace

bool is_inp(std::string_view content, const std::string& file) {
  const std::string_view start = trimmed(content.substr(content.starts_with("\uFEFF") ? 3 : 0));
  return start.starts_with('*') || (lower_case(file).ends_with(".inp") && !start.starts_with('$'));
}

MeshFile parse_inp(std::string_view content, const std::string& file, const IncludeReader& read_include) {
  const InpDeck deck(content, file, read_include);
  const InpModel model = model_of_outline(outline_of_deck(deck));
  return InpMeshMaker(model, file).make(deck);
}

}  // namespace mesofit::mesh
