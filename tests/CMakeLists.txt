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
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1)

add_library(mesofit_mpi_test_main STATIC support/mpi_main.cpp)
target_link_libraries(mesofit_mpi_test_main PUBLIC mesofit_test_support mesofit_fem)

# mesofit_test(<name> [VALIDATION] [STARTS_MPI] COMMAND <word>...)
# `./bootstrap test` runs those without VALIDATION, and `./bootstrap validate` the others.
function(mesofit_test name)
  cmake_parse_arguments(ARG "VALIDATION;STARTS_MPI" "" "COMMAND" ${ARGN})
  add_test(NAME ${name} COMMAND ${ARG_COMMAND})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1800)
  if(ARG_VALIDATION)
    set_tests_properties(${name} PROPERTIES LABELS validation TIMEOUT 21600)
  endif()
  if(MESOFIT_SANITIZE)
    set_tests_properties(${name} PROPERTIES TIMEOUT 43200)
  endif()
  # MPI does not free all that it takes.
  if(MESOFIT_SANITIZE AND ARG_STARTS_MPI)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT LSAN_OPTIONS=detect_leaks=0)
  endif()
endfunction()

# These folders communicate: their suites run on one, two and three ranks, but for those whose name begins with Serial.
set(parallel_modules fem farm models)
set(modules_with_validation inference mesh networks stochastic)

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
    mesofit_test(${module} STARTS_MPI COMMAND test_${module})
    foreach(ranks 2 3)
      mesofit_test(${module}_on_${ranks}_ranks STARTS_MPI COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                   $<TARGET_FILE:test_${module}> --gtest_filter=-Serial*)
    endforeach()
  elseif(module STREQUAL analysis)
    # All but one of its tests show that MPI is not needed.
    target_link_libraries(test_${module} PRIVATE GTest::gtest_main)
    mesofit_test(${module} STARTS_MPI COMMAND test_${module})
  else()
    target_link_libraries(test_${module} PRIVATE GTest::gtest_main)
    mesofit_test(${module} COMMAND test_${module} --gtest_filter=-*Validation*)
  endif()
  if(module IN_LIST modules_with_validation)
    mesofit_test(${module}_validation VALIDATION COMMAND test_${module} --gtest_filter=*Validation*)
  endif()
endforeach()

target_link_libraries(test_networks PRIVATE mesofit_stochastic)
target_link_libraries(test_mesh PRIVATE mesofit_specimens)
target_link_libraries(test_fem PRIVATE mesofit_specimens)

# The examples of the manual are compiled from its page.
set(page ${PROJECT_SOURCE_DIR}/doc/extending.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
foreach(example law crack_band shape analysis descriptor)
  string(REGEX MATCH "<!-- ${example} -->\n```cpp\n([^`]*)```" found "${text}")
  file(CONFIGURE OUTPUT generated/documented_${example}.inc CONTENT "@CMAKE_MATCH_1@" @ONLY)
endforeach()
foreach(module materials models commands)
  target_include_directories(test_${module} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endforeach()

add_library(mesofit_solver_benchmarks OBJECT benchmarks/solver.cpp benchmarks/checks.cpp
            benchmarks/fictitious_crack.cpp)
target_link_libraries(mesofit_solver_benchmarks PUBLIC mesofit_study benchmark::benchmark external::cholmod)
mesofit_objects_from_the_bottom_up(objects)
add_executable(benchmark_solver ${objects} $<TARGET_OBJECTS:mesofit_solver_benchmarks>)
target_link_libraries(benchmark_solver PRIVATE mesofit_commands benchmark::benchmark external::cholmod)
add_executable(benchmark_random_field benchmarks/random_field.cpp)
target_link_libraries(benchmark_random_field PRIVATE mesofit_stochastic benchmark::benchmark_main PkgConfig::FFTW)
add_executable(benchmark_microplane benchmarks/microplane.cpp)
target_include_directories(benchmark_microplane PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(benchmark_microplane PRIVATE mesofit_materials benchmark::benchmark_main)

# Every build compiles the fuzzers, so that they keep up with the readers. Only the sanitizers' build can link them.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(mesofit_fuzzers OBJECT ${sources})
target_link_libraries(mesofit_fuzzers PUBLIC mesofit_commands mesofit_test_support PkgConfig::LIBZIP)
if(MESOFIT_SANITIZE)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE mesofit_fuzzers)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()

# The command as users run it. These get no environment, since mesofit has to set its own.
find_program(MESOFIT_PYTEST pytest REQUIRED)
set(environment MESOFIT=$<TARGET_FILE:mesofit> MESOFIT_MPIEXEC=${MPIEXEC_EXECUTABLE} PYTHONDONTWRITEBYTECODE=1)
set(pytest ${MESOFIT_PYTEST} -p no:cacheprovider -v -rs)
# Most of these keep one core busy at most. With more than two at once, teams of ranks would wait for each other.
mesofit_test(system STARTS_MPI COMMAND ${pytest} -n 2 --dist loadfile ${CMAKE_CURRENT_SOURCE_DIR}/system)
mesofit_test(studies_validation VALIDATION STARTS_MPI COMMAND ${pytest} -s ${CMAKE_CURRENT_SOURCE_DIR}/validation)
