#include "models/specimen_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh/space.hpp"

namespace mesofit::models {
namespace {

/// One realisation of a material.
class DrawnMaterial {
 public:
  DrawnMaterial(const MaterialField& field, const FieldPlan& plan, Seed seed)
      : field_(field),
        origin_(plan.origin),
        axes_(plan.box.size()),
        factors_(field.factors, plan.box, derive_seed(field.seed.value_or(seed), "random field of " + field.material)) {
  }

  [[nodiscard]] materials::VaryingLaw::Local at(const mesh::Point& position) const {
    const mesh::Point within = mesh::difference(position, origin_);
    const std::vector<double> drawn = factors_.at(std::span(within).first(axes_));
    std::vector<double> factors(field_.law.keys().size(), 1);
    for (std::size_t i = 0; i < drawn.size(); ++i) {
      factors[field_.varying[i]] = drawn[i];
    }
    return field_.law.at(factors);
  }

 private:
  const MaterialField& field_;
  mesh::Point origin_;
  std::size_t axes_;
  stochastic::RandomField factors_;
};

struct RegionValues {
  fem::Variation variation;
  /// For each of the law's keys, each cell's mean.
  std::vector<std::vector<double>> cell_means;
  double held_share = 0;
};

RegionValues values_in(const mesh::Mesh& mesh, const mesh::CellGroup& region, const DrawnMaterial& material,
                       std::size_t keys) {
  const std::vector<mesh::Point> points = fem::integration_points(mesh, region);
  const std::size_t points_per_cell = points.size() / region.size();
  RegionValues result{.variation = {.largest_element = std::vector<double>(region.size(), HUGE_VAL)},
                      .cell_means = std::vector(keys, std::vector<double>(region.size()))};
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::size_t cell = point / points_per_cell;
    const materials::VaryingLaw::Local local = material.at(points[point]);
    std::ranges::copy(local.law->constants(), std::back_inserter(result.variation.constants));
    double& largest = result.variation.largest_element[cell];
    largest = std::min(largest, local.law->largest_element());
    for (std::size_t key = 0; key < keys; ++key) {
      result.cell_means[key][cell] += local.values[key] / points_per_cell;
    }
    result.held_share += local.is_held ? 1.0 / points.size() : 0;
  }
  return result;
}

std::vector<Picture::Field> pictured(std::span<const mesh::Point> places, std::optional<Picture::Phase> phase,
                                     const MaterialField& field, const DrawnMaterial& material) {
  std::vector<Picture::Field> pictures;
  for (const int place : field.varying) {
    const std::string& key = field.law.keys()[place];
    pictures.push_back({field.material, key, field.law.type().number(key).unit, field.law.mean(key), phase});
  }
  for (const mesh::Point& node : places) {
    const std::vector<double> values = material.at(node).values;
    for (std::size_t i = 0; i < pictures.size(); ++i) {
      pictures[i].values.push_back(values[field.varying[i]]);
    }
  }
  return pictures;
}

double median_edge(const mesh::Mesh& mesh, const mesh::CellGroup& region) {
  std::vector<double> edges;
  for (int cell = 0; cell < region.size(); ++cell) {
    const mesh::Point& from = mesh.nodes[region.cell(cell)[0]];
    const mesh::Point& to = mesh.nodes[region.cell(cell)[1]];
    edges.push_back(mesh::distance(from, to));
  }
  return median_of(std::move(edges));
}

void warn_of_held_values(const MaterialField& field, double share, std::vector<Warning>& warnings) {
  constexpr double notable_share = 0.01;
  if (share > notable_share) {
    warnings.push_back({"random-field-held-at-limit",
                        fmt::format("At {:.0f} % of its points the random field of \"{}\" breaks a limit of the law, "
                                    "and is held there, which changes its distribution. Lower cov, raise the "
                                    "correlation of constants that limit each other, or use \"lognormal\".",
                                    100 * share, field.material)});
  }
}

/// A length below the size asked for is known when the study is read. This is for regions that are meshed far coarser.
void warn_of_coarse_region(const MaterialField& field, const mesh::CellGroup& region, double edge, double size_asked,
                           std::vector<Warning>& warnings) {
  if (field.factors.length >= size_asked && 1.25 * field.factors.length < edge) {
    warnings.push_back({"random-field-not-resolved",
                        fmt::format("The region \"{}\" has elements of {:.3g} mm, which cannot follow the random field "
                                    "of \"{}\" with its length of {:.3g} mm. Refine the mesh.",
                                    region.name, edge, field.material, field.factors.length)});
  }
}

}  // namespace

bool are_drawn_anew(const std::map<std::string, MaterialField>& fields) {
  return std::ranges::any_of(fields, [](const auto& field) { return !field.second.seed; });
}

std::function<std::vector<double>(const mesh::Point&)> drawn_constants(const FieldPlan& plan, const std::string& region,
                                                                       Seed seed) {
  const auto found = plan.by_region.find(region);
  if (found == plan.by_region.end() || found->second.varying.empty()) {
    return nullptr;
  }
  return [material = std::make_shared<const DrawnMaterial>(found->second, plan, seed)](const mesh::Point& place) {
    return material->at(place).law->constants();
  };
}

SpecimenFields apply_fields(const FieldPlan& plan, Seed seed, const Sketch* displayed, fem::Problem& problem) {
  const mesh::Mesh& mesh = problem.mesh;
  SpecimenFields result;
  for (int index = 0; index < static_cast<int>(mesh.regions.size()); ++index) {
    const mesh::CellGroup& region = mesh.regions[index];
    const auto found = plan.by_region.find(region.name);
    if (found == plan.by_region.end() || found->second.varying.empty()) {
      continue;
    }
    const MaterialField& field = found->second;
    const DrawnMaterial material(field, plan, seed);
    RegionValues values = values_in(mesh, region, material, field.law.keys().size());
    problem.variations[index] = std::move(values.variation);
    warn_of_held_values(field, values.held_share, result.warnings);
    warn_of_coarse_region(field, region, median_edge(mesh, region), plan.element_size, result.warnings);
    if (displayed != nullptr) {
      for (const int place : field.varying) {
        result.cell_constants.push_back({index, field.law.keys()[place], std::move(values.cell_means[place])});
      }
      const auto is_alike = [&](const Picture::Field& drawn) {
        return drawn.material == field.material && drawn.phase == displayed->phases[index];
      };
      if (std::ranges::none_of(result.pictured, is_alike)) {
        std::ranges::move(pictured(displayed->places, displayed->phases[index], field, material),
                          std::back_inserter(result.pictured));
      }
    }
  }
  return result;
}

}  // namespace mesofit::models
