#pragma once

#include <Eigen/Core>

#include <string>
#include <vector>

#include "core/channels.hpp"
#include "core/error.hpp"
#include "core/field_data.hpp"
#include "fem/problem.hpp"
#include "mesh/surface.hpp"

namespace mesofit::fullfield {

/// How a camera sees a model.
struct View {
  mesh::Face face{};
  /// For each coordinate of the face, whether the model is only the positive half of a symmetric specimen.
  std::array<bool, 2> is_mirrored{};

  [[nodiscard]] Place folded(Place place) const;
};

/// A measured series of displacement fields, and how a simulation gives the same readings.
struct FilmedSurface {
  FieldData data;
  View view;
  /// The points whose mean each of the data's places stands for.
  std::vector<std::vector<Place>> members;
  bool removes_rigid_motion = true;
  /// The channel by which frames are found in a simulation, and its value in each. If there is none, a frame is where
  /// the simulated field comes closest to it.
  std::string channel;
  std::vector<double> channel_values;

  /// Along x and y for each place in turn. Throws SimulationFailure if the mesh is not under a point.
  [[nodiscard]] std::vector<fem::LinearForm> probes_on(const mesh::Mesh& mesh) const;

  /// `history` has a row for each of those, and a column for each row of the channels. Throws SimulationFailure if the
  /// simulation does not reach a frame.
  [[nodiscard]] std::vector<double> readings_of(const Eigen::Ref<const Eigen::MatrixXd>& history,
                                                const Channels& channels, std::vector<Warning>& warnings) const;

  /// Of all that those two depend on.
  [[nodiscard]] std::string digest() const;
};

}  // namespace mesofit::fullfield
