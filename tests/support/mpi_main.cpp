#include <gtest/gtest.h>

#include "core/mpi.hpp"

int main(int argc, char** argv) {
  const mesofit::MpiEnvironment environment;
  testing::InitGoogleTest(&argc, argv);
  if (mesofit::rank_in(MPI_COMM_WORLD) != 0) {
    GTEST_FLAG_SET(brief, true);
  }
  return RUN_ALL_TESTS();
}
