#include "fem/field_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <map>

#include "core/files.hpp"
#include "core/hdf5.hpp"
#include "core/text.hpp"

namespace mesofit::fem {
namespace {

/// XDMF's mixed topology: each cell's type, then its nodes.
std::vector<int> mixed_topology(const mesh::Mesh& mesh) {
  constexpr int quadrilateral = 5;
  using enum mesh::CellType;
  static const std::map<mesh::CellType, int> codes{
      {triangle3, 4}, {triangle6, 36}, {quadrilateral4, quadrilateral}, {quadrilateral8, 37}, {quadrilateral9, 35}};
  std::vector<int> topology;
  for (const mesh::CellGroup& region : mesh.regions) {
    for (int index = 0; index < region.size(); ++index) {
      const auto nodes = region.cell(index);
      if (region.type == mesh::CellType::interface6) {
        topology.insert(topology.end(), {quadrilateral, nodes[0], nodes[3], nodes[4], nodes[1]});
      } else {
        topology.push_back(codes.at(region.type));
        topology.insert(topology.end(), nodes.begin(), nodes.end());
      }
    }
  }
  return topology;
}

/// ParaView warps only by vectors of three components.
std::vector<double> in_space(std::span<const double> pairs) {
  std::vector<double> triples;
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    triples.insert(triples.end(), {pairs[i], pairs[i + 1], 0});
  }
  return triples;
}

/// Writes datasets, and returns the XML that refers to each.
class DataItems {
 public:
  DataItems(Hdf5Writer& file, const std::string& file_name) : file_(file), file_name_(xml_escaped(file_name)) {}

  template <class Number>
  std::string add(const std::string& name, const std::vector<Number>& values, std::size_t columns = 0) {
    file_.write(name, std::span(values), columns);
    const std::string shape =
        columns == 0 ? std::to_string(values.size()) : fmt::format("{} {}", values.size() / columns, columns);
    return fmt::format(R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}:/{}</DataItem>)",
                       std::is_integral_v<Number> ? "Int" : "Float", sizeof(Number), shape, file_name_, name);
  }

 private:
  Hdf5Writer& file_;
  std::string file_name_;
};

std::string attribute(std::string_view name, std::string_view type, std::string_view centre, const std::string& item) {
  return fmt::format("<Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"{}\">{}</Attribute>\n", name, type, centre,
                     item);
}

std::string add_mesh(DataItems& items, const mesh::Mesh& mesh) {
  std::vector<double> coordinates;
  for (const mesh::Point& node : mesh.nodes) {
    coordinates.insert(coordinates.end(), {node[0], node[1], 0});
  }
  std::vector<int> regions;
  for (int region = 0; region < static_cast<int>(mesh.regions.size()); ++region) {
    regions.insert(regions.end(), mesh.regions[region].size(), region);
  }
  return fmt::format("<Topology TopologyType=\"Mixed\" NumberOfElements=\"{}\">{}</Topology>\n", regions.size(),
                     items.add("mesh/topology", mixed_topology(mesh))) +
         fmt::format("<Geometry GeometryType=\"XYZ\">{}</Geometry>\n", items.add("mesh/nodes", coordinates, 3)) +
         attribute("region", "Scalar", "Cell", items.add("mesh/region", regions));
}

/// Regions of one name, which differ in their type of cell, share a dataset.
std::string add_constants(DataItems& items, const mesh::Mesh& mesh, std::span<const CellConstant> constants) {
  std::vector<int> first_cells{0};
  for (const mesh::CellGroup& region : mesh.regions) {
    first_cells.push_back(first_cells.back() + region.size());
  }
  std::map<std::string, std::vector<double>> by_name;
  for (const CellConstant& constant : constants) {
    std::string name = mesh.regions[constant.region].name + "_" + constant.name;
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    std::vector<double>& values = by_name[name];
    values.resize(first_cells.back(), std::numeric_limits<double>::quiet_NaN());
    std::ranges::copy(constant.values, values.begin() + first_cells[constant.region]);
  }
  std::string xml;
  for (const auto& [name, values] : by_name) {
    xml += attribute(name, "Scalar", "Cell", items.add("random_fields/" + name, values));
  }
  return xml;
}

std::string add_snapshot(DataItems& items, const Snapshot& snapshot) {
  std::vector<double> damage;
  std::array<std::vector<double>, 3> stress;
  for (const Snapshot::RegionFields& region : snapshot.regions) {
    damage.insert(damage.end(), region.damage.begin(), region.damage.end());
    for (std::size_t i = 0; i < region.stress.size(); ++i) {
      stress[i % 3].push_back(region.stress[i]);
    }
  }
  const std::string group = fmt::format("steps/{}/", snapshot.step);
  std::string xml = fmt::format("<Time Value=\"{}\"/>\n", snapshot.step);
  xml += attribute("displacement", "Vector", "Node",
                   items.add(group + "displacement", in_space(snapshot.displacements), 3));
  xml += attribute("damage", "Scalar", "Cell", items.add(group + "damage", damage));
  for (int i = 0; const char* name : {"stress_xx", "stress_yy", "stress_xy"}) {
    xml += attribute(name, "Scalar", "Cell", items.add(group + name, stress[i++]));
  }
  return xml;
}

}  // namespace

void write_fields(const std::filesystem::path& stem, const mesh::Mesh& mesh, std::span<const Snapshot> snapshots,
                  std::span<const CellConstant> constants) {
  const std::filesystem::path data = stem.string() + ".h5";
  std::string grids;
  write_hdf5(data, [&](Hdf5Writer& file) {
    file.annotate("format", field_file_format);
    std::vector<std::string> names;
    for (const mesh::CellGroup& region : mesh.regions) {
      names.push_back(region.name);
    }
    file.write("mesh/region_names", names);

    DataItems items(file, data.filename().string());
    const std::string grid = add_mesh(items, mesh);
    const std::string shared = grid + add_constants(items, mesh, constants);
    for (const Snapshot& snapshot : snapshots) {
      grids += "<Grid Name=\"specimen\" GridType=\"Uniform\">\n" + shared + add_snapshot(items, snapshot) + "</Grid>\n";
    }
  });
  write_file(stem.string() + ".xdmf",
             "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n"
             "<Grid Name=\"history\" GridType=\"Collection\" CollectionType=\"Temporal\">\n" +
                 grids + "</Grid>\n</Domain>\n</Xdmf>\n");
}

}  // namespace mesofit::fem
