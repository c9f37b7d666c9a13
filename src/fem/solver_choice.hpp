#pragma once

namespace mesofit::fem {

enum class SolverKind { automatic, cholesky, mumps, multigrid };

/// Roughly the most bytes that one of the ranks takes for a body with so many unknowns.
[[nodiscard]] double expected_memory(double unknowns, bool is_quadratic, int ranks, SolverKind kind);

}  // namespace mesofit::fem
