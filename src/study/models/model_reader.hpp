#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "study/checks/test_scale.hpp"
#include "study/toml/scope.hpp"

namespace mesofit::study {

/// The model of one experiment.
struct ModelReading {
  std::shared_ptr<const Model> model;
  std::string description;
  /// The values that a channel passes in every simulation, for the channels of which that is known beforehand.
  std::map<std::string, Interval> reach;
  /// If not empty, the model has no history and is evaluated at the comparison points of this channel.
  std::string abscissa;
  /// If not empty, the model is told the comparison points of this channel, but does not depend on them.
  std::string spanned;
  /// The x and y of the curve of an experiment that lists none.
  std::string default_x;
  std::string default_y;
  /// Whether its channels are positive in the direction of loading, whatever that is.
  bool loads_upwards = false;
  /// Whether a channel with a `reach` may go back by itself.
  bool is_guided = false;
  /// As Experiment::beam.
  Recipe<BeamSize> beam;
  std::optional<BodySize> size;
  double plane_unknowns = 0;
  /// As in Experiment and in Study.
  double fineness = 0;
  bool mesh_varies = false;
  std::vector<FieldComparison> fields;
  std::vector<Warning> warnings;
  std::vector<std::string> notices;
  /// At the parameters' values. None for a model whose units are the user's own affair.
  std::optional<TestScale> scale;
  /// At the parameters' values, if it is a built-in one.
  std::optional<specimens::Specimen> specimen;
  /// As in Experiment.
  Recipe<double> element_size;
};

/// One such function for each value of the key `model`. `document` is the whole study file. They put all that
/// determines the model into the scope's settings.
[[nodiscard]] ModelReading read_command_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_fe_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_fictitious_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_formula_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_point_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_virtual_fields_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_xfem_model(const Entry& experiment, const Entry& document, Scope& scope);

/// `read_fe_model` leaves to these an experiment whose analysis is uniaxial, and one whose `mesh` names a file.
[[nodiscard]] ModelReading read_bar_model(const Entry& experiment, const Entry& document, Scope& scope);
[[nodiscard]] ModelReading read_mesh_model(const Entry& experiment, const Entry& document, Scope& scope);

}  // namespace mesofit::study
