#pragma once

namespace mesofit::fem {

/// What a solver has spent.
struct Effort {
  int steps = 0;
  int rejected_steps = 0;
  int factorisations = 0;
  int back_substitutions = 0;
  int force_evaluations = 0;
  int multigrid_iterations = 0;
};

}  // namespace mesofit::fem
