#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "mesh/inp_cards.hpp"
#include "mesh/inp_placement.hpp"
#include "mesh/mesh_file.hpp"

namespace mesofit::mesh {

/// What one name stands for, by places among the model's nodes and elements. Abaqus keeps the names of node sets,
/// element sets and surfaces apart, but its users and Abaqus/CAE give one place the same name in each.
struct InpSet {
  /// As it was first written.
  std::string name;
  std::set<int> nodes;
  std::set<int> elements;
  /// An element and its facet; or -1 for the element itself, which for a solid means its exterior facets.
  std::set<std::pair<int, int>> faces;
};

/// The numbers and names of one instance, or of what stands outside all parts.
struct InpScope {
  /// Empty outside the parts.
  std::string name;
  std::map<int, int> nodes;
  /// -1 for an element that is left out.
  std::map<int, int> elements;
  /// By their names in small letters.
  std::map<std::string, InpSet> sets;
};

/// The nodes, elements and sets of an input file, scope by scope.
class InpModel {
 public:
  /// The scope without a name may refer to the others, so it is added last. Throws InputError.
  void add_scope(const std::string& name, std::span<const InpCard* const> cards, const RigidPlacement& placement);

  /// The set or the surface that a line of the last scope names. Throws InputError if there is none.
  [[nodiscard]] const InpSet& set_named(std::string_view name, const InpLine& line) const;

  /// Its `cells` are the elements of all dimensions, and it has no groups.
  MeshFile mesh;
  std::vector<InpScope> scopes;
  /// By the name of their material, the elements that have a section.
  std::map<std::string, std::set<int>> sections;
  /// Each thickness that a section gives to plane elements, and where.
  std::map<double, Location> thicknesses;

 private:
  enum class Member { node, element };

  void add_nodes(const InpCard& card, const RigidPlacement& system, const RigidPlacement& placement);
  void add_elements(const InpCard& card);
  void add_element(const InpCard& card, std::optional<CellType> shape, const InpLine& line,
                   std::span<const std::string_view> fields);
  void add_to_set(const InpCard& card, Member member);
  void add_surface(const InpCard& card);
  void add_section(const InpCard& card);

  InpSet& own_set(const std::string& name);
  [[nodiscard]] const InpScope* find_scope(std::string_view name) const;
  /// The scope and the rest of `Beam-1.top`; or else `usual` and all of it.
  [[nodiscard]] std::pair<const InpScope*, std::string_view> resolve(std::string_view field,
                                                                     const InpScope& usual) const;
  [[nodiscard]] const InpSet& set_in(const InpScope& usual, std::string_view field, const InpLine& line) const;
  /// What a number or the name of a set stands for.
  [[nodiscard]] std::set<int> members_named(const InpScope& usual, std::string_view field, Member member,
                                            const InpLine& line);

  bool has_noted_missing_member_ = false;
};

}  // namespace mesofit::mesh
