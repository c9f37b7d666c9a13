#include "mesh/msh_file.hpp"

#include <fmt/format.h>

#include <climits>
#include <cmath>
#include <optional>
#include <unordered_map>

#include "mesh/msh_scanner.hpp"

namespace mesofit::mesh {
namespace {

/// Nothing for a point.
using MshElementKind = std::optional<CellType>;

/// A physical group or a part of the geometry: its dimension and its number.
using MshLabel = std::pair<int, int>;

class MshParser {
 public:
  MshParser(std::string_view content, const std::string& file)
      : in_(content, file), mesh_{.file = file, .sources = {{file, ""}}} {}

  MeshFile parse() && {
    read_format();
    for (std::string_view head = in_.word(); !head.empty(); head = in_.word()) {
      read_section(head);
    }
    if (dimension_ < 2) {
      throw InputError(
          {mesh_.file}, "the mesh has no triangles and no quadrilaterals",
          "mesh it in 2D or 3D, and put its surfaces or volumes into physical groups, since Gmsh saves only those");
    }
    collect_cells();
    if (dimension_ == 2) {
      flatten(mesh_);
    }
    return std::move(mesh_);
  }

 private:
  void read_format() {
    if (in_.word() != "$MeshFormat") {
      in_.refuse("this is no mesh file of Gmsh or Abaqus",
                 "mesh the geometry, and save it as .msh in version 2.2 or 4.1, or as .inp");
    }
    const std::string_view version = in_.word();
    is_old_ = version == "2" || version.starts_with("2.");
    if (!is_old_ && version != "4.1") {
      in_.refuse(fmt::format("the format's version is {:.10}", version), "save it with gmsh -format msh41 or msh22");
    }
    const bool is_binary = in_.written<int>() != 0;
    const int word_size = in_.written<int>();
    in_.rest_of_line();
    if (is_binary) {
      in_.turn_binary();
      if (word_size != 8 || in_.number<int>() != 1) {
        in_.refuse("this binary file is from another kind of processor", "save it as text");
      }
    }
    expect_end("$EndMeshFormat");
  }

  void expect_end(const std::string& end) {
    if (in_.word() != end) {
      in_.refuse(fmt::format("{} belongs here", end), MshScanner::damaged);
    }
  }

  void read_section(std::string_view head) {
    if (!head.starts_with('$')) {
      in_.refuse(fmt::format("\"{:.40}\" begins no section", head), MshScanner::damaged);
    }
    const std::string end = fmt::format("$End{}", head.substr(1));
    in_.rest_of_line();
    if (head == "$PhysicalNames") {
      read_names();
    } else if (head == "$Entities") {
      read_entities();
    } else if (head == "$Nodes") {
      is_old_ ? read_old_nodes(false) : read_node_blocks();
    } else if (head == "$ParametricNodes") {
      read_old_nodes(true);
    } else if (head == "$Elements") {
      is_old_ ? read_old_elements() : read_element_blocks();
    } else if (head == "$PartitionedEntities") {
      in_.refuse("the mesh is partitioned", "save it in one part; mesofit divides it itself");
    } else {
      in_.skip_to(end);
    }
    expect_end(end);
  }

  void read_names() {
    for (int left = in_.written<int>(); left > 0; --left) {
      const MshLabel label{in_.written<int>(), in_.written<int>()};
      const std::string_view name = in_.rest_of_line();
      names_[label] = name.size() > 1 && name.starts_with('"') ? name.substr(1, name.size() - 2) : name;
    }
  }

  std::uint64_t count() { return in_.number<std::uint64_t>(); }

  template <class Number>
  void skip(std::uint64_t numbers) {
    for (; numbers > 0; --numbers) {
      in_.number<Number>();
    }
  }

  void read_entities() {
    const std::array counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::uint64_t left = counts[dimension]; left > 0; --left) {
        std::vector<int>& physicals = physicals_of_entity_[{dimension, in_.number<int>()}];
        skip<double>(dimension == 0 ? 3 : 6);
        for (std::uint64_t more = count(); more > 0; --more) {
          physicals.push_back(in_.number<int>());
        }
        skip<int>(dimension == 0 ? 0 : count());
      }
    }
  }

  void add_node(std::uint64_t tag) {
    const std::array position{in_.number<double>(), in_.number<double>(), in_.number<double>()};
    if (!std::isfinite(position[0] + position[1] + position[2])) {
      in_.refuse(fmt::format("node {} has no finite position", tag), MshScanner::damaged);
    }
    if (!index_of_tag_.emplace(tag, mesh_.nodes.size()).second) {
      in_.refuse(fmt::format("there are two nodes numbered {}", tag), "give each its own number");
    }
    mesh_.nodes.push_back(position);
  }

  int old_count() {
    const int count = in_.written<int>();
    in_.rest_of_line();
    return count;
  }

  void read_old_nodes(bool are_parametric) {
    for (int left = old_count(); left > 0; --left) {
      add_node(in_.number<int>());
      if (are_parametric) {
        const MshLabel entity{in_.number<int>(), in_.number<int>()};
        skip<double>(entity.first == 1 || entity.first == 2 ? entity.first : 0);  // on a curve or a surface
      }
    }
  }

  void read_node_blocks() {
    std::uint64_t blocks = count();
    for (skip<std::uint64_t>(3); blocks > 0; --blocks) {
      const std::array head{in_.number<int>(), in_.number<int>(), in_.number<int>()};
      std::vector<std::uint64_t> tags;
      for (std::uint64_t left = count(); left > 0; --left) {
        tags.push_back(count());
      }
      for (const std::uint64_t tag : tags) {
        add_node(tag);
        skip<double>(head[2] != 0 ? head[0] : 0);  // its parameters on a curve or a surface
      }
    }
  }

  [[nodiscard]] MshElementKind kind_of(int code) const {
    using enum CellType;
    static const std::map<int, MshElementKind> kinds{
        {15, std::nullopt},  {1, line2},           {8, line3},           {2, triangle3},    {9, triangle6},
        {3, quadrilateral4}, {16, quadrilateral8}, {10, quadrilateral9}, {4, tetrahedron4}, {11, tetrahedron10},
        {5, hexahedron8},    {17, hexahedron20},   {12, hexahedron27}};
    if (!kinds.contains(code)) {
      in_.refuse(fmt::format("the mesh has elements of Gmsh's type {}", code),
                 "use triangles, quadrilaterals, tetrahedra and hexahedra of the first or the second order");
    }
    return kinds.at(code);
  }

  template <class Tag>
  void add_element(const MshElementKind& kind, std::uint64_t tag, const std::vector<int>& physicals) {
    std::vector<int> nodes(kind ? nodes_per_cell(*kind) : 1);
    for (int& node : nodes) {
      const Tag node_tag = in_.number<Tag>();
      const auto found = index_of_tag_.find(node_tag);
      if (found == index_of_tag_.end()) {
        in_.refuse(fmt::format("element {} has the node {}, which is not there", tag, node_tag), MshScanner::damaged);
      }
      node = found->second;
    }
    const int dimension = kind ? dimension_of(*kind) : 0;
    dimension_ = std::max(dimension_, dimension);
    elements_.push_back({dimension, physicals, {kind.value_or(CellType{}), std::move(nodes), tag, in_.line()}});
  }

  void read_old_element(int tag, int code, int tag_count) {
    std::vector<int> physicals;
    for (int i = 0; i < tag_count; ++i) {
      if (const int label = in_.number<int>(); i == 0 && label != 0) {
        physicals.push_back(label);
      }
    }
    add_element<int>(kind_of(code), tag, physicals);
  }

  void read_old_elements() {
    for (int left = old_count(); left > 0;) {
      const std::array head{in_.number<int>(), in_.number<int>(), in_.number<int>()};
      if (!in_.is_binary()) {
        read_old_element(head[0], head[1], head[2]);
        --left;
      }
      for (int alike = head[1]; in_.is_binary() && alike > 0; --alike, --left) {
        read_old_element(in_.number<int>(), head[0], head[2]);
      }
    }
  }

  void read_element_blocks() {
    std::uint64_t blocks = count();
    for (skip<std::uint64_t>(3); blocks > 0; --blocks) {
      const MshLabel entity{in_.number<int>(), in_.number<int>()};
      const MshElementKind kind = kind_of(in_.number<int>());
      for (std::uint64_t left = count(); left > 0; --left) {
        add_element<std::uint64_t>(kind, count(), physicals_of_entity_[entity]);
      }
    }
  }

  void collect_cells() {
    std::map<std::vector<int>, int> cell_with_nodes;
    for (const auto& [dimension, physicals, cell] : elements_) {
      // Version 2.2 repeats a cell for each of its groups.
      if (dimension == dimension_ && cell_with_nodes.emplace(cell.nodes, mesh_.cells.size()).second) {
        mesh_.cells.push_back(cell);
      }
      for (const int physical : physicals) {
        const MshLabel label{dimension, std::abs(std::max(physical, -INT_MAX))};
        MeshFile::Group& group = mesh_.groups[names_.contains(label) ? names_[label] : std::to_string(label.second)];
        if (dimension == 0) {
          group.points.push_back(cell.nodes[0]);
        } else if (dimension < dimension_) {
          group.boundary.push_back(cell);
        } else {
          group.cells.push_back(cell_with_nodes.at(cell.nodes));
        }
      }
    }
    if (mesh_.groups.empty() && !names_.empty()) {
      throw InputError({mesh_.file}, "the mesh names physical groups, but no element is in one",
                       "save it without Mesh.SaveAll, or in version 4.1");
    }
  }

  struct Element {
    int dimension;
    std::vector<int> physicals;
    MeshFile::Cell cell;
  };

  MshScanner in_;
  MeshFile mesh_;
  bool is_old_ = false;
  int dimension_ = 0;
  std::vector<Element> elements_;
  std::unordered_map<std::uint64_t, int> index_of_tag_;
  std::map<MshLabel, std::string> names_;
  std::map<MshLabel, std::vector<int>> physicals_of_entity_;
};

}  // namespace

MeshFile parse_msh(std::string_view content, const std::string& file) {
  constexpr std::string_view byte_order_mark = "\uFEFF";
  return MshParser(content.substr(content.starts_with(byte_order_mark) ? byte_order_mark.size() : 0), file).parse();
}

}  // namespace mesofit::mesh
