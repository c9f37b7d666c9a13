#include "models/specimen_mesh.hpp"

#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include "core/mpi.hpp"
#include "mesh/mesher.hpp"
#include "mesostructure/packing.hpp"

namespace mesofit::mesh {

template <class Archive>
void serialize(Archive& archive, CellGroup& group, unsigned /*version*/) {
  archive& group.name& group.type& group.nodes;
}

template <class Archive>
void serialize(Archive& archive, Mesh& mesh, unsigned /*version*/) {
  archive& mesh.nodes& mesh.regions& mesh.boundaries& mesh.landmarks;
}

}  // namespace mesofit::mesh

namespace mesofit::models {
namespace {

SpecimenMesh cast_alone(const FeSetup& setup, Seed seed) {
  const mesh::MeshOptions options{
      .size = setup.element_size,
      .interfaces = setup.aggregates && setup.aggregates->interface,
      .crack_is_smooth = setup.matrix->is_secant() && setup.matrix->averaging() && setup.fields.empty()};
  SpecimenMesh result;
  std::vector<mesostructure::Ellipse> ellipses;
  if (setup.aggregates) {
    const mesostructure::Zone zone = mesh::aggregate_zone(setup.specimen);
    if (const auto* mix = std::get_if<mesostructure::Mix>(&setup.aggregates->source)) {
      auto packing =
          mesostructure::pack_slice(*mix, zone, derive_seed(setup.aggregates->seed.value_or(seed), "packing"),
                                    {.smallest_radius = mesh::smallest_radius(options)});
      ellipses = std::move(packing.ellipses);
      result.facts["aggregate_volume_fraction"] = packing.volume_fraction;
    } else {
      ellipses = mesostructure::as_ellipses(std::get<std::vector<mesostructure::Circle>>(setup.aggregates->source));
    }
    result.facts["aggregates"] = static_cast<double>(ellipses.size());
    result.facts["aggregate_area_fraction"] = mesostructure::area_fraction(ellipses, zone);
  }
  result.mesh = mesh::mesh_specimen(setup.specimen, ellipses, options);
  return result;
}

}  // namespace

SpecimenMesh cast_specimen(const FeSetup& setup, Seed seed, MPI_Comm team) {
  SpecimenMesh result;
  fail_together(team, [&] {
    if (rank_in(team) == 0) {
      result = cast_alone(setup, seed);
    }
  });
  if (size_of(team) > 1) {
    boost::mpi::broadcast(boost::mpi::communicator(team, boost::mpi::comm_attach), result.mesh, 0);
  }
  return result;
}

}  // namespace mesofit::models
