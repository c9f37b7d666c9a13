#include "fem/assembly.hpp"

#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/random.hpp"
#include "fem/linear_solver.hpp"
#include "fem/nonlocal_average.hpp"
#include "problems.hpp"

namespace mesofit::fem {
namespace {

Vector random_vector(int size, double scale, Seed seed) {
  Random random(seed);
  return Vector::NullaryExpr(size, [&] { return scale * random.normal(); });
}

Vector product(const SparseMatrix& matrix, const Vector& x) {
  Vector result = Vector::Zero(x.size());
  for (int row = 0; row < matrix.size(); ++row) {
    for (int slot = matrix.row_starts[row]; slot < matrix.row_starts[row + 1]; ++slot) {
      const int column = matrix.columns[slot];
      result[row] += matrix.values[slot] * x[column];
      result[column] += column == row ? 0 : matrix.values[slot] * x[row];
    }
  }
  return result;
}

// Random displacements of this size crack, crush, open and close the points in all combinations.
TEST(SerialAssembly, TheTangentIsTheDerivativeOfTheForces) {
  for (const auto analysis : {materials::Analysis::plane_stress, materials::Analysis::plane_strain}) {
    const Problem problem = test::pulled_prism(test::mesh_with_grain(true), test::concrete(analysis));
    const Part part(problem, MPI_COMM_SELF);
    Assembly assembly(problem, part);
    for (Region& region : assembly.regions()) {
      std::ranges::fill(region.held_integrity, Lanes(region.is_linear() ? 1 : 0.7));
    }
    const Vector state = random_vector(part.owned(), 2e-4, 1);
    const Vector change = random_vector(part.owned(), 1e-11, 2);

    Vector ahead;
    Vector behind;
    assembly.internal_forces(state + change, ahead);
    assembly.internal_forces(state - change, behind);
    const Vector difference = (ahead - behind) / 2;

    EXPECT_LT((product(assembly.stiffness(state, 0), change) - difference).norm(), 1e-5 * difference.norm());
    EXPECT_GT((product(assembly.stiffness(state, 1), change) - difference).norm(), 0.1 * difference.norm());
  }
}

TEST(SerialAssembly, BothSolversInvertTheStiffness) {
  const Problem problem = test::pulled_prism(test::mesh_with_grain(true, 0.5), test::concrete());
  const Part part(problem, MPI_COMM_SELF);
  Assembly assembly(problem, part);
  const SparseMatrix& matrix = assembly.stiffness(Vector::Zero(part.owned()), 1);
  const Vector exact = random_vector(part.owned(), 1, 3);

  const auto error_of = [&](const std::unique_ptr<LinearSolver>& solver) {
    Vector solution;
    EXPECT_TRUE(solver->factor(matrix));
    solver->solve(product(matrix, exact), solution);
    return (solution - exact).norm() / exact.norm();
  };
  EXPECT_LT(error_of(make_compact_cholesky(matrix)), 1e-4);
  EXPECT_LT(error_of(make_petsc_solver(matrix, part)), 1e-10);
}

TEST(Assembly, AnInvertedCellFailsOnEveryRank) {
  Problem problem = test::pulled_prism(test::mesh_with_grain(true), test::concrete());
  std::vector<int>& nodes = problem.mesh.regions[0].nodes;
  std::swap(nodes[1], nodes[2]);
  std::swap(nodes[3], nodes[5]);
  const Part part(problem, MPI_COMM_WORLD);
  EXPECT_THROW(Assembly(problem, part), SimulationFailure);
}

TEST(NonlocalAverage, KeepsAUniformFieldAtEdgesAndAcrossParts) {
  const Problem problem = test::pulled_prism(test::mesh_with_grain(true, 0.8), test::concrete());
  const Part part(problem, MPI_COMM_WORLD);
  NonlocalAverage average(problem, part, 0, 2.0);
  const std::size_t points = make_region(problem, part, 0).blocks() * lane_count;

  std::vector<double> means(points);
  average.add(std::vector<double>(points, 3.0), means);

  for (const double mean : means) {
    ASSERT_NEAR(mean, 3, 1e-6);
  }
}

}  // namespace
}  // namespace mesofit::fem
