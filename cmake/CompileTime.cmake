# What keeps a clean build short without slowing the program. doc/benchmarks.md has the figures.

# Only the hot folders, which loop over points and pixels, gain from the -O3 of a release. The cold ones read studies,
# call the others and write reports, which takes a small part of any run.
set(level_of_usual -O2)
set(level_of_cold -Og)

foreach(kind usual cold)
  add_library(mesofit_${kind}_code INTERFACE)
  target_compile_options(mesofit_${kind}_code INTERFACE $<$<CONFIG:Release>:${level_of_${kind}}>)

  # The headers that nearly every folder needs are parsed once for each level, since GCC keeps the level at which it has
  # precompiled them. A build file by file does without, and so shows a missing include.
  if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    file(CONFIGURE OUTPUT generated/no_code.cpp CONTENT "")
    add_library(mesofit_${kind}_headers OBJECT ${PROJECT_BINARY_DIR}/generated/no_code.cpp)
    target_link_libraries(mesofit_${kind}_headers PRIVATE mesofit_options mesofit_${kind}_code)
    target_link_libraries(mesofit_${kind}_code INTERFACE Eigen3::Eigen fmt::fmt MPI::MPI_CXX)
    target_precompile_headers(mesofit_${kind}_headers PRIVATE
      <algorithm> <array> <chrono> <cmath> <filesystem> <fstream> <functional> <map> <memory> <numbers> <numeric>
      <optional> <set> <span> <sstream> <string> <variant> <vector> <Eigen/Core> <fmt/format.h>
      <fmt/ranges.h>)
    # ccache needs the first flag to see such a header. Where a library's flags rule it out, it is merely not used.
    target_compile_options(mesofit_${kind}_code INTERFACE -fpch-preprocess -Wno-error=invalid-pch)
  endif()
endforeach()

function(mesofit_compile_as kind target)
  target_link_libraries(${target} PRIVATE mesofit_${kind}_code)
  if(TARGET mesofit_${kind}_headers)
    target_precompile_headers(${target} REUSE_FROM mesofit_${kind}_headers)
  endif()
endfunction()

# Of the copies that several folders have of one inline function, the linker keeps the first. So a program whose speed
# counts takes the folders from the bottom row up, and the cold ones cannot hand their slow copies to the solver.
function(mesofit_objects_from_the_bottom_up result)
  get_property(modules GLOBAL PROPERTY MESOFIT_MODULES)
  list(TRANSFORM modules REPLACE ".+" "$<TARGET_OBJECTS:mesofit_\\0>")
  set(${result} ${modules} PARENT_SCOPE)
endfunction()
