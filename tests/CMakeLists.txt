include(GoogleTest)

add_library(mesofit_test_support INTERFACE)
target_include_directories(mesofit_test_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mesofit_test_support INTERFACE GTest::gtest GTest::gmock external::rapidcheck)
target_compile_definitions(mesofit_test_support INTERFACE MESOFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Tests are compiled far more often than their own loops are hot.
target_compile_options(mesofit_test_support INTERFACE -O1)

# Property tests are seeded, and every process computes on one thread.
set(environment
  RC_PARAMS=seed=1 OMP_THREAD_LIMIT=1 OPENBLAS_NUM_THREADS=1
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1)

add_library(mesofit_mpi_test_main STATIC support/mpi_main.cpp)
target_link_libraries(mesofit_mpi_test_main PUBLIC mesofit_test_support mesofit_core)

# These folders communicate: their suites run on one, two and three ranks.
set(parallel_modules fem farm models)

get_property(modules GLOBAL PROPERTY MESOFIT_MODULES)
foreach(module IN LISTS modules)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${module} ${sources})
  target_link_libraries(test_${module} PRIVATE mesofit_${module} mesofit_test_support)
  if(module IN_LIST parallel_modules)
    target_link_libraries(test_${module} PRIVATE mesofit_mpi_test_main)
    foreach(ranks 1 2 3)
      add_test(NAME ${module}_on_${ranks}
               COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${module}>)
      set_tests_properties(${module}_on_${ranks} PROPERTIES ENVIRONMENT "${environment}" PROCESSORS ${ranks})
    endforeach()
  else()
    target_link_libraries(test_${module} PRIVATE GTest::gtest_main)
    add_test(NAME ${module} COMMAND test_${module})
    set_tests_properties(${module} PROPERTIES ENVIRONMENT "${environment}")
  endif()
endforeach()
