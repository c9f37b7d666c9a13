#include <gtest/gtest.h>

#include "core/mpi.hpp"
#include "fem/petsc.hpp"

int main(int argc, char** argv) {
  const mesofit::MpiEnvironment environment;
  const mesofit::fem::PetscEnvironment petsc;
  testing::InitGoogleTest(&argc, argv);
  if (mesofit::rank_in(MPI_COMM_WORLD) != 0) {
    GTEST_FLAG_SET(brief, true);
  }
  return RUN_ALL_TESTS();
}
