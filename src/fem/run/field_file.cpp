#include "fem/run/field_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <map>
#include <numeric>

#include "core/files.hpp"
#include "core/hdf5.hpp"
#include "core/mpi.hpp"
#include "core/text.hpp"

namespace mesofit::fem {
namespace {

/// XDMF's number for a type of cell, and the cell's nodes in its order.
std::pair<int, std::vector<int>> xdmf_cell(mesh::CellType type) {
  using enum mesh::CellType;
  static const std::map<mesh::CellType, std::pair<int, std::vector<int>>> cells{
      {line2, {2, {}}},
      {triangle3, {4, {}}},
      {triangle6, {36, {}}},
      {quadrilateral4, {5, {}}},
      {quadrilateral8, {37, {}}},
      {quadrilateral9, {35, {}}},
      {tetrahedron4, {6, {}}},
      {tetrahedron10, {38, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}}},
      {hexahedron8, {9, {}}},
      {hexahedron20, {48, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15}}},
      {hexahedron27,
       {50, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26}}},
      {interface4, {5, {0, 2, 3, 1}}},
      {interface6, {5, {0, 3, 4, 1}}},
      {interface_triangle6, {8, {0, 2, 1, 3, 5, 4}}},
      {interface_triangle12, {8, {0, 2, 1, 6, 8, 7}}}};
  auto cell = cells.at(type);
  if (cell.second.empty()) {
    cell.second.resize(mesh::nodes_per_cell(type));
    std::iota(cell.second.begin(), cell.second.end(), 0);
  }
  return cell;
}

/// XDMF's mixed topology: each cell's type, then its nodes.
std::vector<int> mixed_topology(const mesh::Mesh& mesh) {
  std::vector<int> topology;
  for (const mesh::CellGroup& region : mesh.regions) {
    const auto [code, order] = xdmf_cell(region.type);
    for (int index = 0; index < region.size(); ++index) {
      topology.push_back(code);
      if (region.type == mesh::CellType::line2) {
        topology.push_back(2);  // a polyline says how many nodes it has
      }
      std::ranges::transform(order, std::back_inserter(topology), [&](int node) { return region.cell(index)[node]; });
    }
  }
  return topology;
}

/// Gives the XML that refers to datasets.
class DataItems {
 public:
  explicit DataItems(const std::string& file_name) : file_name_(xml_escaped(file_name)) {}

  template <class Number>
  [[nodiscard]] std::string of(const std::string& name, std::size_t rows, std::size_t columns) const {
    const std::string shape = columns == 0 ? std::to_string(rows) : fmt::format("{} {}", rows, columns);
    return fmt::format(R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}:/{}</DataItem>)",
                       std::is_integral_v<Number> ? "Int" : "Float", sizeof(Number), shape, file_name_, name);
  }

  /// Also writes the dataset.
  template <class Number>
  std::string add(Hdf5Writer& file, const std::string& name, const std::vector<Number>& values,
                  std::size_t columns = 0) const {
    file.write(name, std::span(values), columns);
    return of<Number>(name, values.size() / std::max<std::size_t>(columns, 1), columns);
  }

 private:
  std::string file_name_;
};

std::string attribute(std::string_view name, std::string_view type, std::string_view centre, const std::string& item) {
  return fmt::format("<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"{}\">{}</Attribute>\n", name, type, centre,
                     item);
}

std::string add_mesh(Hdf5Writer& file, const DataItems& items, const mesh::Mesh& mesh) {
  std::vector<double> coordinates;
  for (const mesh::Point& node : mesh.nodes) {
    coordinates.insert(coordinates.end(), node.begin(), node.end());
  }
  std::vector<int> regions;
  for (int region = 0; region < static_cast<int>(mesh.regions.size()); ++region) {
    regions.insert(regions.end(), mesh.regions[region].size(), region);
  }
  return fmt::format("<Topology TopologyType=\"Mixed\" NumberOfElements=\"{}\">{}</Topology>\n", regions.size(),
                     items.add(file, "mesh/topology", mixed_topology(mesh))) +
         fmt::format("<Geometry GeometryType=\"XYZ\">{}</Geometry>\n", items.add(file, "mesh/nodes", coordinates, 3)) +
         attribute("region", "Scalar", "Cell", items.add(file, "mesh/region", regions));
}

/// Regions of one name, which differ in their type of cell, share a dataset.
std::string add_constants(Hdf5Writer& file, const DataItems& items, const mesh::Mesh& mesh,
                          std::span<const CellConstant> constants) {
  std::map<std::string, std::vector<double>> by_name;
  for (const CellConstant& constant : constants) {
    std::string name = mesh.regions[constant.region].name + "_" + constant.name;
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    std::vector<double>& values = by_name[name];
    values.resize(mesh.first_cell(mesh.regions.size()), std::numeric_limits<double>::quiet_NaN());
    std::ranges::copy(constant.values, values.begin() + mesh.first_cell(constant.region));
  }
  std::string xml;
  for (const auto& [name, values] : by_name) {
    xml += attribute(name, "Scalar", "Cell", items.add(file, "random_fields/" + name, values));
  }
  return xml;
}

struct Dataset {
  std::string name;
  std::vector<double> values;
  /// As in Hdf5Writer::write.
  std::size_t columns = 0;
};

/// ParaView warps only by vectors of three components.
std::vector<Dataset> datasets_of(const Snapshot& snapshot, int dimension) {
  constexpr std::array names{"xx", "yy", "xy", "zz", "yz", "zx"};
  const std::string group = fmt::format("steps/{}/", snapshot.step);
  std::vector<double> triples(snapshot.displacements.size() / dimension * 3);
  for (std::size_t i = 0; i < snapshot.displacements.size(); ++i) {
    triples[i / dimension * 3 + i % dimension] = snapshot.displacements[i];
  }
  std::vector<Dataset> datasets{{group + "displacement", std::move(triples), 3}, {group + "damage", snapshot.damage}};
  for (std::size_t i = 0; i < snapshot.stress.size(); ++i) {
    datasets.push_back({group + "stress_" + names[i], snapshot.stress[i]});
  }
  return datasets;
}

std::string xdmf_of(const std::string& of_mesh, const DataItems& items, const mesh::Mesh& mesh,
                    std::span<const Snapshot> snapshots) {
  std::string xml =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n"
      "<Grid Name=\"history\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (const Snapshot& snapshot : snapshots) {
    xml +=
        fmt::format("<Grid Name=\"specimen\" GridType=\"Uniform\">\n{}<Time Value=\"{}\"/>\n", of_mesh, snapshot.step);
    for (const Dataset& rows : datasets_of(snapshot, mesh.dimension())) {
      const bool at_nodes = rows.columns > 0;
      xml += attribute(rows.name.substr(rows.name.rfind('/') + 1), at_nodes ? "Vector" : "Scalar",
                       at_nodes ? "Node" : "Cell",
                       items.of<double>(rows.name, at_nodes ? mesh.nodes.size() : mesh.first_cell(mesh.regions.size()),
                                        rows.columns));
    }
    xml += "</Grid>\n";
  }
  return xml + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace

// The first rank writes alone, since MPI-IO needs file locks, which many of a cluster's file systems refuse.
void write_fields(const std::filesystem::path& stem, const mesh::Mesh& mesh, std::span<const Snapshot> snapshots,
                  std::span<const CellConstant> constants, MPI_Comm team) {
  const std::filesystem::path data = stem.string() + ".h5";
  const DataItems items(data.filename().string());
  std::vector<Snapshot> whole;
  for (const Snapshot& snapshot : snapshots) {
    whole.push_back(gathered(snapshot, team));
  }
  std::string of_mesh;
  const auto fill = [&](Hdf5Writer& file) {
    file.annotate("format", field_file_format);
    std::vector<std::string> names(mesh.regions.size());
    std::ranges::transform(mesh.regions, names.begin(), &mesh::CellGroup::name);
    file.write("mesh/region_names", names);
    of_mesh = add_mesh(file, items, mesh);
    of_mesh += add_constants(file, items, mesh, constants);
    for (Snapshot& snapshot : whole) {
      for (const Dataset& rows : datasets_of(std::exchange(snapshot, {}), mesh.dimension())) {
        file.write(rows.name, rows.values, rows.columns);
      }
    }
  };
  fail_together(team, [&] {
    if (rank_in(team) == 0) {
      write_hdf5(data, fill);
      write_file(stem.string() + ".xdmf", xdmf_of(of_mesh, items, mesh, snapshots));
    }
  });
}

}  // namespace mesofit::fem
