#include "models/virtual_fields_model.hpp"

#include "core/mpi.hpp"
#include "models/sketch.hpp"

namespace mesofit::models {

Response VirtualFieldsModel::evaluate(std::span<const double> parameters, const Context& context) const {
  Response response;
  on_first_rank(context.communicator, [&] {
    const Setup setup = setup_(parameters);
    fullfield::VirtualFields::Balance balance = fields_.balance(*setup.law, setup.thickness, [&] {
      if (context.is_over()) {
        throw SimulationFailure("time ran out");
      }
    });
    const auto from_rest = [](const auto& values) {
      std::vector<double> column{0};
      column.insert(column.end(), values.begin(), values.end());
      return column;
    };
    response.channels = {channel_names(),
                         {from_rest(frames_), from_rest(balance.extensions), from_rest(balance.forces)}};
    response.readings = std::move(balance.readings);
    response.facts = {{"steps", balance.steps}};
    if (!context.fields.empty() && std::ranges::max(balance.damage) > 0) {
      const mesh::Mesh& mesh = fields_.sheet().mesh();
      response.picture = sketch_of({.mesh = mesh}, RegionPhases(mesh.regions.size(), Picture::Phase::matrix))
                             .with_damage(balance.damage);
    }
  });
  return response;
}

}  // namespace mesofit::models
