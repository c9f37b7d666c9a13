add_library(mesofit_options INTERFACE)
target_include_directories(mesofit_options INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(mesofit_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare -Wno-missing-field-initializers -Wno-psabi
  # GCC 12 reports overlaps that are not there in std::string (its bug 105329).
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
  # These three let loops over points be vectorised. None of them changes a result.
  -fopenmp-simd -fno-math-errno -fno-trapping-math
  $<$<BOOL:${MESOFIT_WARNINGS_AS_ERRORS}>:-Werror>)

# Later versions unroll loops beyond the length that they can have, and then warn of the passes that never happen. They
# also take any reference that a function returns for one into its temporary arguments.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  target_compile_options(mesofit_options INTERFACE
    -Wno-array-bounds -Wno-stringop-overflow -Wno-maybe-uninitialized -Wno-dangling-reference)
endif()

# GCC would copy a vector in halves, and a load of the whole then stalls. Processors without AVX are not affected.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag("-mmove-max=256 -mstore-max=256" MESOFIT_HAS_WIDE_MOVES)
if(MESOFIT_HAS_WIDE_MOVES)
  target_compile_options(mesofit_options INTERFACE -mmove-max=256 -mstore-max=256)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/CompileTime.cmake)

# mesofit_module(<folder> ROW <n> [HOT | COLD] [USES <folder>...] [PUBLIC <library>...] [PRIVATE <library>...])
#
# Makes the library mesofit_<folder> from the sources in src/<folder> and its sub-folders. A folder may use only
# folders of a lower row, and may include only the headers of the folders that it names. HOT and COLD say how much
# the folder gains from optimisation; see CompileTime.cmake.
function(mesofit_module name)
  cmake_parse_arguments(ARG "HOT;COLD" "ROW" "USES;PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${name}/*.hpp)
  add_library(mesofit_${name} STATIC ${sources})
  set_target_properties(mesofit_${name} PROPERTIES MESOFIT_ROW ${ARG_ROW})
  target_link_libraries(mesofit_${name} PUBLIC mesofit_options ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  set_property(GLOBAL APPEND PROPERTY MESOFIT_MODULES ${name})
  if(ARG_COLD)
    mesofit_compile_as(cold mesofit_${name})
  elseif(NOT ARG_HOT)
    mesofit_compile_as(usual mesofit_${name})
  elseif(CMAKE_CXX_COMPILER_ID MATCHES Clang AND NOT MESOFIT_SANITIZE)
    # What a MESOFIT_VECTOR_KERNEL calls gets its instructions only by being inlined.
    target_compile_options(mesofit_${name} PRIVATE "SHELL:-mllvm -inline-threshold=4000")
  endif()

  foreach(used IN LISTS ARG_USES)
    get_target_property(row mesofit_${used} MESOFIT_ROW)
    if(NOT row LESS ARG_ROW)
      message(FATAL_ERROR "src/${name} may not use src/${used}, which is not in a lower row")
    endif()
    target_link_libraries(mesofit_${name} PUBLIC mesofit_${used})
  endforeach()

  foreach(file IN LISTS sources headers)
    file(STRINGS ${file} includes REGEX "^#include \"[a-z]+/")
    list(TRANSFORM includes REPLACE "^#include \"([a-z]+)/.*" "\\1")
    list(REMOVE_ITEM includes ${name} ${ARG_USES})
    if(includes)
      message(FATAL_ERROR "${file} includes from ${includes}, which src/CMakeLists.txt does not list under USES")
    endif()
  endforeach()
endfunction()
