#include "fem/assembly/region.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "fem/assembly/elements.hpp"
#include "fem/assembly/tabulated.hpp"

namespace mesofit::fem {
namespace {

template <class Element>
void lay_out(Element /*element*/, const Problem& problem, const Subdomain& subdomain, const mesh::CellGroup& group,
             Region& region) {
  region.dofs_per_cell = Element::dofs;
  region.points_per_cell = Element::points;
  region.is_solid = Element::is_solid;
  region.unknowns.resize(region.batches * Element::dofs * lane_count);
  region.frames.resize(region.blocks() * Element::frame_size);
  region.volumes.resize(region.blocks());

  const int count = region.cells;
  const LocalMesh& local_mesh = subdomain.local_mesh();
  for (int place = 0; place < region.batches * lane_count; ++place) {
    const int batch = place / lane_count;
    const int lane = place % lane_count;
    const auto nodes = group.cell(std::min(place, count - 1));
    for (int dof = 0; dof < Element::dofs; ++dof) {
      region.unknowns[(batch * Element::dofs + dof) * lane_count + lane] =
          local_mesh.unknowns[Element::dimension * nodes[dof / Element::dimension] + dof % Element::dimension];
    }
    for (int point = 0; point < Element::points; ++point) {
      const auto geometry = Element::geometry(point, local_mesh.mesh, nodes);
      if (!(geometry.measure > 0)) {
        throw SimulationFailure(fmt::format("an element of the region \"{}\" near ({:.4g}) is inverted", group.name,
                                            fmt::join(std::span(geometry.position).first(Element::dimension), ", ")));
      }
      const int block = batch * Element::points + point;
      for (int i = 0; i < Element::frame_size; ++i) {
        region.frames[block * Element::frame_size + i].set(lane, geometry.frame[i]);
      }
      const double plane_depth =
          problem.is_axisymmetric ? mesh::circumference_at(geometry.position) : problem.thickness;
      const double depth = Element::dimension == 3 ? 1 : plane_depth;
      region.volumes[block].set(lane, place < count ? geometry.measure * depth : 0);
    }
  }
}

void vary_constants(const std::vector<double>& of_points, Region& region) {
  const auto count = static_cast<int>(region.constants.size());
  region.constants_stride = count;
  region.constants.resize(region.blocks() * count);
  for (int place = 0; place < region.batches * lane_count; ++place) {
    const int cell = std::min(place, region.cells - 1);
    for (int point = 0; point < region.points_per_cell; ++point) {
      const int block = place / lane_count * region.points_per_cell + point;
      const double* values = &of_points[(static_cast<std::size_t>(cell) * region.points_per_cell + point) * count];
      for (int i = 0; i < count; ++i) {
        region.constants[block * count + i].set(place % lane_count, values[i]);
      }
    }
  }
}

template <class Element>
std::array<Lanes, Element::dofs> gather(const int* unknowns, const double* displacements) {
  std::array<Lanes, Element::dofs> result;
  for (int dof = 0; dof < Element::dofs; ++dof, unknowns += lane_count) {
    result[dof] = Lanes::gathered(displacements, unknowns);
  }
  return result;
}

/// Unless it is inlined first, GCC takes a function of prefetches for one without effect.
template <class Values>
[[gnu::always_inline]] inline void prefetch(const Values& values, int batch, int per_batch) {
  constexpr int per_cache_line = 64 / sizeof(typename Values::value_type);
  for (int i = 0; i < per_batch; i += per_cache_line) {
    __builtin_prefetch(values.data() + batch * per_batch + i);
  }
}

template <class Element>
double add_forces_of(Element /*element*/, Region& region, std::span<const int> batches, const double* displacements,
                     double* forces, Lanes* stresses, bool sets_history) {
  Lanes largest = 0;
  for (std::size_t ahead = 2; const int batch : batches) {
    // The batches of an active set lie scattered over six arrays, where the processor does not foresee what will be
    // read.
    if (ahead < batches.size()) {
      const int later = batches[ahead++];
      prefetch(region.unknowns, later, Element::dofs * lane_count);
      prefetch(region.frames, later, Element::points * Element::frame_size);
      prefetch(region.volumes, later, Element::points);
      prefetch(region.held_integrity, later, Element::points);
      prefetch(region.history, later, Element::points * region.history_size);
      prefetch(region.new_history, later, Element::points * region.history_size);
    }
    const int* unknowns = &region.unknowns[batch * Element::dofs * lane_count];
    const int first = batch * Element::points;
    const Lanes* frames = &region.frames[first * Element::frame_size];
    std::array<std::array<Lanes, Element::components>, Element::points> strain;
    std::array<std::array<Lanes, Element::components>, Element::points> stress;

    const auto nodal = gather<Element>(unknowns, displacements);
    for (int point = 0; point < Element::points; ++point) {
      Element::strain(point, frames + point * Element::frame_size, nodal.data(), strain[point].data());
    }
    for (int point = 0; point < Element::points; ++point) {
      materials::PointBlock block = region.inputs_of(first + point, strain[point].data());
      block.stress = stress[point].data();
      block.new_history = sets_history ? region.new_history.data() + (first + point) * region.history_size : nullptr;
      region.law->respond(block);
    }
    std::array<Lanes, Element::dofs> force;
    force.fill(0);
#pragma GCC unroll 4
    for (int point = 0; point < Element::points; ++point) {
      Element::add_force(point, frames + point * Element::frame_size, region.volumes[first + point],
                         stress[point].data(), force.data());
    }
    for (int dof = 0; dof < Element::dofs; ++dof) {
      for (int lane = 0; lane < lane_count; ++lane) {
        forces[unknowns[dof * lane_count + lane]] += force[dof][lane];
      }
      largest = max(largest, abs(force[dof]));
    }

    for (int point = 0; point < Element::points && stresses != nullptr; ++point) {
      std::ranges::copy(stress[point], stresses + most_components * (first + point));
    }
  }
  return largest.largest();
}

template <class Element>
void update_history_of(Element /*element*/, Region& region, const double* displacements) {
  for (int batch = 0; batch < region.batches; ++batch) {
    const auto nodal = gather<Element>(&region.unknowns[batch * Element::dofs * lane_count], displacements);
    const int first = batch * Element::points;
    std::array<std::array<Lanes, Element::components>, Element::points> strain;
    for (int point = 0; point < Element::points; ++point) {
      Element::strain(point, &region.frames[(first + point) * Element::frame_size], nodal.data(), strain[point].data());
    }
    for (int point = 0; point < Element::points; ++point) {
      materials::PointBlock block = region.inputs_of(first + point, strain[point].data());
      block.new_history = region.new_history.data() + (first + point) * region.history_size;
      region.law->respond(block);
    }
  }
}

template <class Element>
void add_stiffness_of(Element /*element*/, const Region& region, const double* displacements, double unloading_share,
                      const int* slots, double* values) {
  constexpr int components = Element::components;
  TangentQuery query(region, unloading_share);
  for (int batch = 0; batch < region.batches; ++batch) {
    const int* unknowns = &region.unknowns[batch * Element::dofs * lane_count];
    const auto nodal = gather<Element>(unknowns, displacements);
    std::array<std::array<Lanes, Element::dofs>, Element::dofs> stiffness{};

    for (int point = 0; point < Element::points; ++point) {
      const int index = batch * Element::points + point;
      const Lanes* frame = &region.frames[index * Element::frame_size];
      std::array<Lanes, components> strain;
      std::array<Lanes, components> stress;
      std::array<Lanes, components * components> tangent;
      Element::strain(point, frame, nodal.data(), strain.data());
      query.ask(index, strain.data(), stress.data(), tangent.data());

      // A row of B^T D B is the force under a unit displacement.
      std::array<Lanes, Element::dofs> unit{};
      for (int dof = 0; dof < Element::dofs; ++dof) {
        unit[dof] = 1;
        Element::strain(point, frame, unit.data(), strain.data());
        unit[dof] = 0;
        stress.fill(0);
        for (int entry = 0; entry < components * components; ++entry) {
          stress[entry / components] += tangent[entry] * strain[entry % components];
        }
        Element::add_force(point, frame, region.volumes[index], stress.data(), stiffness[dof].data());
      }
    }
    for (int row = 0; row < Element::dofs; ++row) {
      slots = add_row(stiffness[row].data(), row, Element::dofs, unknowns, slots, values);
    }
  }
}

template <class Element>
void band_width_of(Element /*element*/, const Region& region, int batch, const double* displacements, Lanes& width) {
  if constexpr (Element::is_solid) {
    const auto nodal = gather<Element>(&region.unknowns[batch * Element::dofs * lane_count], displacements);
    std::array<std::array<double, Element::frame_size>, lane_count> mean_frame{};
    std::array<std::array<double, Element::components>, lane_count> mean_strain{};
    for (int point = 0; point < Element::points; ++point) {
      const Lanes* frame = &region.frames[(batch * Element::points + point) * Element::frame_size];
      std::array<Lanes, Element::components> strain;
      Element::strain(point, frame, nodal.data(), strain.data());
      for (int lane = 0; lane < lane_count; ++lane) {
        for (int i = 0; i < Element::frame_size; ++i) {
          mean_frame[lane][i] += frame[i][lane] / Element::points;
        }
        for (int i = 0; i < Element::components; ++i) {
          mean_strain[lane][i] += strain[i][lane] / Element::points;
        }
      }
    }
    for (int lane = 0; lane < lane_count; ++lane) {
      width.set(lane, Element::band_width(mean_frame[lane], mean_strain[lane]));
    }
  }
}

MESOFIT_VECTOR_KERNEL double force_kernel(Region& region, std::span<const int> batches, const double* displacements,
                                          double* forces, Lanes* stresses, bool sets_history) {
  return with_element(region.type, region.has_hoop_strain, [&](auto element) {
    return add_forces_of(element, region, batches, displacements, forces, stresses, sets_history);
  });
}

MESOFIT_VECTOR_KERNEL void history_kernel(Region& region, const double* displacements) {
  with_element(region.type, region.has_hoop_strain,
               [&](auto element) { update_history_of(element, region, displacements); });
}

MESOFIT_VECTOR_KERNEL void stiffness_kernel(const Region& region, const double* displacements, double unloading_share,
                                            const int* slots, double* values) {
  with_element(region.type, region.has_hoop_strain,
               [&](auto element) { add_stiffness_of(element, region, displacements, unloading_share, slots, values); });
}

}  // namespace

Region make_region(const Problem& problem, const Subdomain& subdomain, int region) {
  const mesh::CellGroup& group = subdomain.local_mesh().mesh.regions[region];
  Region result{
      .type = group.type,
      .law = problem.laws[region],
      .has_hoop_strain = problem.is_axisymmetric && problem.laws[region]->analysis() == materials::Analysis::three_d,
      .is_tabulated = group.table.functions > 0,
      .cells = group.size(),
      .batches = (group.size() + lane_count - 1) / lane_count};
  result.all_batches.resize(result.batches);
  std::iota(result.all_batches.begin(), result.all_batches.end(), 0);
  if (result.is_tabulated) {
    lay_out_table(group.table, subdomain.local_mesh(), problem.thickness, result);
  } else {
    with_element(group.type, result.has_hoop_strain,
                 [&](auto element) { lay_out(element, problem, subdomain, group, result); });
  }

  const std::vector<double> constants = result.law->constants();
  result.constants.assign(constants.begin(), constants.end());
  if (const std::vector<double>& of_points = subdomain.local_mesh().constants[region]; !of_points.empty()) {
    vary_constants(of_points, result);
  }
  if (result.law->band_width_constant() && result.constants_stride == 0) {
    result.constants_stride = static_cast<int>(constants.size());
    for (int block = 1; block < result.blocks(); ++block) {
      result.constants.insert(result.constants.end(), constants.begin(), constants.end());
    }
  }
  result.history_size = result.law->history_size();
  result.history.assign(result.blocks() * result.history_size, 0);
  if (const auto kappas = problem.first_kappas.find(region); kappas != problem.first_kappas.end()) {
    for (int index = 0; const double kappa : kappas->second) {
      const int cell = index / result.points_per_cell;
      const int block = cell / lane_count * result.points_per_cell + index++ % result.points_per_cell;
      result.history[block * result.history_size].set(cell % lane_count, kappa);
    }
  }
  result.new_history = result.history;
  result.is_secant = result.law->is_secant();
  result.integrity.assign(result.blocks(), 1);
  result.held_integrity = result.integrity;
  return result;
}

double add_forces(Region& region, std::span<const int> batches, const double* displacements, double* forces) {
  return (region.is_tabulated ? respond_in_table : force_kernel)(region, batches, displacements, forces, nullptr, true);
}

std::vector<Lanes> stresses_in(Region& region, const Vector& displacements) {
  std::vector<Lanes> stresses(most_components * region.blocks(), 0);
  Vector unused = Vector::Zero(displacements.size());
  (region.is_tabulated ? respond_in_table : force_kernel)(region, region.all_batches, displacements.data(),
                                                          unused.data(), stresses.data(), true);
  return stresses;
}

void update_history(Region& region, const double* displacements) {
  if (region.is_tabulated) {
    respond_in_table(region, region.all_batches, displacements, nullptr, nullptr, true);
  } else {
    history_kernel(region, displacements);
  }
}

void add_forces_alone(Region& region, const double* displacements, double* forces) {
  (region.is_tabulated ? respond_in_table : force_kernel)(region, region.all_batches, displacements, forces, nullptr,
                                                          false);
}

Lanes band_width(const Region& region, int batch, const double* displacements) {
  // Of tabulated cells only bars have one. Their first function falls from 1 to 0 along them.
  if (region.is_tabulated) {
    return -1 / region.frames[batch * region.points_per_cell * region.dofs_per_cell];
  }
  Lanes width = 0;
  with_element(region.type, region.has_hoop_strain,
               [&](auto element) { band_width_of(element, region, batch, displacements, width); });
  return width;
}

void add_stiffness(const Region& region, const double* displacements, double unloading_share, const int* slots,
                   double* values) {
  (region.is_tabulated ? add_stiffness_of_table : stiffness_kernel)(region, displacements, unloading_share, slots,
                                                                    values);
}

}  // namespace mesofit::fem
