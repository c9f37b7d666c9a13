#include "fem/assembly.hpp"

#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/random.hpp"
#include "fem/linear_solver.hpp"
#include "fem/nonlocal_average.hpp"
#include "mesh/plane.hpp"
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
  const auto average = make_average(problem, part, std::vector{0}, {.radius = 2});
  const std::size_t points = make_region(problem, part, 0).blocks() * lane_count;

  std::vector<double> means(points);
  average->add(std::vector<double>(points, 3.0), means);

  for (const double mean : means) {
    ASSERT_NEAR(mean, 3, 1e-6);
  }
}

TEST(NonlocalAverage, OnAGridItIsTheSumOverAllPoints) {
  constexpr double length = 3;
  const Problem problem = test::pulled_prism(test::mesh_with_grain(false, 0.8), test::concrete());
  const Part part(problem, MPI_COMM_WORLD);
  const std::vector regions{0, 1};
  const auto band = [](const mesh::Point& at) { return std::exp(-std::pow(at[1] - 0.3 * at[0] - 3, 2) / 0.3); };
  const PointCloud own(problem, part, regions, part.rank());
  std::vector<double> values(own.positions.size());
  std::ranges::transform(own.positions, values.begin(), band);

  std::vector<double> on_grid(values.size());
  std::vector<double> by_pairs(values.size());
  make_grid_average(problem, part, regions, length)->add(values, on_grid);
  make_pair_average(problem, part, regions, {.radius = length, .is_gaussian = true})->add(values, by_pairs);

  const PointCloud all(problem, Part(problem, MPI_COMM_SELF), regions, 0);
  for (std::size_t point = 0; point < values.size(); point += 7) {
    double sum = 0;
    double total = 0;
    for (std::size_t other = 0; other < all.positions.size(); ++other) {
      const double squares = mesh::squared_distance(own.positions[point], all.positions[other]);
      const double weight = all.measures[other] * std::exp(-4 * squares / (length * length));
      sum += weight * band(all.positions[other]);
      total += weight;
    }
    ASSERT_NEAR(on_grid[point], sum / total, 5e-4);
    ASSERT_NEAR(by_pairs[point], sum / total, 2e-3);
  }
}

}  // namespace
}  // namespace mesofit::fem
