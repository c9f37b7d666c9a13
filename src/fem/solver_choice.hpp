#pragma once

namespace mesofit::fem {

enum class SolverKind { automatic, cholesky, mumps, multigrid };

/// In space, multigrid is quicker than a factor from about this many unknowns on.
inline constexpr double multigrid_crossover = 400'000;

/// Roughly the most bytes that one of the ranks takes for a body with so many unknowns.
[[nodiscard]] double expected_memory(double unknowns, bool is_quadratic, int ranks, SolverKind kind);

}  // namespace mesofit::fem
