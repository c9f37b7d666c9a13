#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "fullfield/patches.hpp"
#include "fullfield/rigid_motion.hpp"
#include "fullfield/smoothing.hpp"
#include "models/virtual_fields_model.hpp"
#include "study/data/filmed_surfaces.hpp"
#include "study/data/load_record.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/materials.hpp"
#include "study/models/mesh_reader.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

using fullfield::NodalVectors;
using fullfield::Sheet;

constexpr int most_sheet_cells = 10'000;

/// A number, or an expression of y.
std::function<double(double)> read_edge(const Entry& entry) {
  if (!entry.is_text()) {
    return [x = entry.number()](double /*y*/) { return x; };
  }
  return [formula = Expression(entry.text(), std::vector<std::string>{"y"}, entry.where())](double y) {
    return formula({&y, 1});
  };
}

mesh::Mesh read_band(const Entry& region, const Entry& table) {
  region.allow({"bottom", "top", "left", "right"});
  table.allow({"size", "order"});
  const fullfield::GaugeSection band{
      region.at("bottom").number(), region.at("top").number(),
      [&region, left = read_edge(region.at("left")), right = read_edge(region.at("right"))](double y) {
        const std::array edges{left(y), right(y)};
        if (!(edges[0] < edges[1]) || !std::isfinite(edges[1] - edges[0])) {
          region.refuse(fmt::format("at y = {:.4g} the left edge is at {:.4g}, and the right one at {:.4g}", y,
                                    edges[0], edges[1]),
                        "keep the right one further right, from bottom to top");
        }
        return edges;
      }};
  if (band.bottom >= band.top) {
    region.at("top").refuse("this is not above the bottom", "y points up");
  }
  const double size = table.at("size").positive_number();
  const auto [left, right] = band.edges((band.bottom + band.top) / 2);
  const double columns = std::max(1.0, std::round((right - left) / size));
  const double rows = std::max(1.0, std::round((band.top - band.bottom) / size));
  if (columns * rows > most_sheet_cells) {
    table.at("size").refuse(
        fmt::format("this makes {:.3g} elements, and the limit is {}", columns * rows, most_sheet_cells),
        "use larger ones: each should hold several measured points");
  }
  return mesh_of_gauge_section(band, static_cast<int>(columns), static_cast<int>(rows),
                               table.find_integer("order", 1, 2).value_or(1));
}

mesh::Mesh read_sheet_mesh(const Entry& experiment, Scope& scope) {
  const Entry table = experiment.at("mesh");
  if (!table.find("file")) {
    return read_band(experiment.at("band"), table);
  }
  if (const auto region = experiment.find("band")) {
    region->refuse("the mesh's file gives the band already", "leave out one of the two");
  }
  const mesh::MeshFile file = read_mesh_file(table, scope, scope.settings()["mesh.file"]);
  if (file.dimension() != 2 || file.cells.size() > most_sheet_cells) {
    table.at("file").refuse(
        fmt::format("this is a mesh of {} {}", file.cells.size(), file.dimension() == 2 ? "surfaces" : "volumes"),
        fmt::format("mesh the filmed part in the plane, with {} elements at most", most_sheet_cells));
  }
  std::map<mesh::CellType, std::vector<int>> nodes_by_type;
  for (const mesh::MeshFile::Cell& cell : file.cells) {
    std::ranges::copy(cell.nodes, std::back_inserter(nodes_by_type[cell.type]));
  }
  mesh::Mesh mesh{.nodes = file.nodes};
  for (auto& [type, nodes] : nodes_by_type) {
    mesh.regions.push_back({"sheet", type, std::move(nodes)});
  }
  const auto [low, high] = mesh::bounds_of(mesh, mesh::Face::front);
  for (const double end : {low[1], high[1]}) {
    if (std::ranges::count_if(mesh.nodes, [&, height = high[1] - low[1]](const mesh::Point& node) {
          return std::abs(node[1] - end) < 1e-6 * height;
        }) < 2) {
      table.at("file").refuse(fmt::format("the mesh has no level edge at y = {:.4g}", end),
                              "cut it straight across the specimen at both ends; the load acts along y");
    }
  }
  return mesh;
}

fullfield::VirtualFieldsOptions read_balance_options(const Entry& experiment, const Sheet& sheet) {
  using Options = fullfield::VirtualFieldsOptions;
  const auto [low, high] = mesh::bounds_of(sheet.mesh(), mesh::Face::front);
  const double size =
      experiment.at("mesh").find("size") ? experiment.at("mesh").at("size").number() : sheet.cell_size();
  Options options{
      .objective = experiment.chooses("objective", "B", "A") ? Options::Objective::nodes : Options::Objective::sections,
      .sections = std::max(1, static_cast<int>(std::round((high[1] - low[1]) / size))),
      .is_logarithmic = experiment.chooses("strain_measure", "small", "logarithmic"),
      .is_compression = experiment.chooses("test", "tension", "compression")};
  if (const auto sections = experiment.find("sections")) {
    if (options.objective == Options::Objective::nodes) {
      sections->refuse("the objective A has no sections", "leave this out");
    }
    options.sections = static_cast<int>(sections->integer(1, 1000));
  }
  if (const auto step = experiment.find("strain_step")) {
    options.longest_strain_step = step->number();
    if (options.longest_strain_step < 1e-6) {
      step->refuse("such steps would take too long", "use 1e-6 or more");
    }
  }
  return options;
}

/// Each frame on the sheet's nodes.
std::vector<NodalVectors> read_nodal_frames(const Entry& field, FieldSeries& series, const std::vector<int>& chosen,
                                            const Sheet& sheet, LoadRecord& record, std::vector<std::string>& notices) {
  constexpr double least_coverage = 0.6;
  const double smoothing = field.find("strain_penalty") ? field.at("strain_penalty").positive_number() : 1e-3;
  std::vector<NodalVectors> frames;
  double worst = 1;
  for (const int index : chosen) {
    fullfield::FieldFrame frame = series.frame(index);
    if (removes_rigid_motion(field)) {
      fullfield::remove_rigid_motion(frame.points);
    }
    Sheet::Projection projection = sheet.project(frame.points, smoothing);
    if (projection.coverage < least_coverage || projection.displacements.size() == 0) {
      const std::string cause = fmt::format("only {:.0f} % of the mesh's nodes have a valid point in their elements",
                                            100 * projection.coverage);
      const std::vector<Place> places = fullfield::places_of(frame.points);
      if (frames.empty() && places.size() > 1 && fullfield::spacing_of(places) < sheet.cell_size()) {
        series.refuse_place(places, mesh::bounds_of(sheet.mesh(), mesh::Face::front), cause);
      }
      series.refuse(index, cause, "use larger elements, or end before it with frames = { to = ... }");
    }
    const auto is_folded = [&](const Sheet::Point& point) {
      const Eigen::Matrix2d gradient = point.gradient_of(projection.displacements);
      return !((Eigen::Matrix2d::Identity() + gradient).determinant() > 0.1 && gradient.norm() < 3);
    };
    if (const auto point = std::ranges::find_if(sheet.points(), is_folded); point != sheet.points().end()) {
      series.refuse(
          index, fmt::format("the field folds or tears the element at ({:.4g}, {:.4g})", point->at.x(), point->at.y()),
          "check the displacements' unit, use larger elements or a higher strain_penalty, or end before it with frames "
          "= { to = "
          "... }");
    }
    worst = std::min(worst, projection.coverage);
    frames.push_back(std::move(projection.displacements));
    record.add(index, frame.values);
  }
  if (worst < 0.95) {
    notices.push_back(
        fmt::format("{}: up to {:.0f} % of the nodes have no valid point in their elements. The field is "
                    "carried on there from around, which is wrong across a crack.",
                    field.where().text(), 100 * (1 - worst)));
  }
  return frames;
}

/// The loads go through the same filter, so that both still agree where the steps are uneven.
void smooth_in_time(const Entry& field, std::vector<NodalVectors>& frames, std::vector<double>& loads) {
  const int asked = field.find_integer("smooth_time", 1, 51).value_or(1);
  if (asked % 2 == 0) {
    field.at("smooth_time").refuse(fmt::format("{} is even", asked), "give an odd number, so that there is a centre");
  }
  const auto count = static_cast<int>(frames.size());
  const int window = std::min(count, asked);
  const auto smooth = [&](const auto& value_in) {
    std::vector<double> series(count);
    for (int frame = 0; frame < count; ++frame) {
      series[frame] = value_in(frame);
    }
    for (int frame = 0; frame < count && window > 1; ++frame) {
      const int first = fullfield::window_start(frame, count, window);
      value_in(frame) = fullfield::smoothed_at(std::span(series).subspan(first, window), frame - first);
    }
  };
  smooth([&](int frame) -> double& { return loads[frame]; });
  for (Eigen::Index value = 0; value < frames[0].size(); ++value) {
    smooth([&](int frame) -> double& { return frames[frame](value); });
  }
}

}  // namespace

ModelReading read_virtual_fields_model(const Entry& experiment, const Entry& document, Scope& scope) {
  constexpr int usual_frames = 200;
  const std::vector<std::string> settings{"analysis", "material",  "thickness", "band",           "mesh",
                                          "test",     "objective", "sections",  "strain_measure", "strain_step"};
  std::vector<std::string> keys = settings;
  keys.insert(keys.end(), {"model", "fields", "weight", "role"});
  experiment.allow(keys);
  const bool is_plane_strain = experiment.chooses("analysis", "plane-stress", "plane-strain");
  MaterialReader materials(document.find("materials"),
                           {models::Idealisation::plane,
                            is_plane_strain ? materials::Analysis::plane_strain : materials::Analysis::plane_stress},
                           scope);
  const auto setup = [law = materials.law(experiment.at("material"), "sheet"),
                      thickness =
                          scope.positive_number(experiment.at("thickness"))](std::span<const double> parameters) {
    return models::VirtualFieldsModel::Setup{law(parameters), thickness(parameters)};
  };
  try_over_prior(scope.variables().parameters, setup);
  Sheet sheet(read_sheet_mesh(experiment, scope));
  const fullfield::VirtualFieldsOptions options = read_balance_options(experiment, sheet);
  const bool has_sections = options.objective == fullfield::VirtualFieldsOptions::Objective::sections;

  ModelReading reading{.default_x = "displacement", .default_y = "force"};
  if (!materials.fields().empty()) {
    reading.notices.push_back(
        fmt::format("{}: the balance takes the mean of its material's random field.", experiment.where().text()));
  }
  const Entry field = experiment.at("fields").items()[0];
  if (experiment.at("fields").items().size() > 1) {
    experiment.at("fields").refuse("a balance has one field", "give each of the others an experiment of its own");
  }
  keys = FieldSeries::keys();
  keys.insert(keys.end(), {"strain_penalty", "smooth_time"});
  field.allow(keys);
  FieldSeries series(field, mesh::Face::front, {"force", "time"}, scope, reading.notices);
  LoadRecord record(field, series, {"force"}, scope, reading.notices);
  std::vector<int> chosen = series.chosen(usual_frames);
  check_readings(
      field, static_cast<double>(chosen.size() * (has_sections ? options.sections : 2 * sheet.inner_nodes().size())));
  std::vector<NodalVectors> frames = read_nodal_frames(field, series, chosen, sheet, record, reading.notices);
  std::vector<double> loads = record.values("force");
  smooth_in_time(field, frames, loads);

  std::string bytes;
  for (const NodalVectors& frame : frames) {
    bytes.append(reinterpret_cast<const char*>(frame.data()), frame.size() * sizeof(double));
  }
  for (const std::string& key : settings) {
    if (const auto entry = experiment.find(key); entry && !(key == "mesh" && entry->find("file"))) {
      entry->flatten(key, scope.settings());
    }
  }
  scope.settings()["fields.1"] = digest_of(bytes);
  note_revision(scope);

  fullfield::VirtualFields balance(std::move(sheet), std::move(frames), options);
  FieldData data = balance.data_for(loads, record.force_noise());
  std::ranges::for_each(chosen, [](int& index) { ++index; });
  data.frames = chosen;
  data.source = fmt::format("{}, balanced {}", series.description(chosen.size()),
                            has_sections ? fmt::format("in {} sections", options.sections)
                                         : fmt::format("at {} nodes and both ends", data.places.size()));
  reading.fields.push_back({std::make_shared<const FieldData>(std::move(data))});
  reading.description = fmt::format("virtual fields on {} elements, {} strains", balance.sheet().cells(),
                                    options.is_logarithmic ? "logarithmic" : "small");
  reading.model = std::make_shared<models::VirtualFieldsModel>(std::move(balance), chosen, setup);
  return reading;
}

}  // namespace mesofit::study
