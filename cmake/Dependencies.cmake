# Everything is found on the system, so that a cluster's own modules serve as well as a distribution's packages. All that
# is missing or unfit is collected, and told in one message.
set(lacks "")
# Boost has its own package file.
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)
endif()

function(mesofit_lacks text)
  set(lacks "${lacks}  - ${text}\n" PARENT_SCOPE)
endfunction()

# mesofit_find(<package> <least version> <arguments of find_package>...)
# The version is compared here, since some packages refuse any request for another major version than their own.
macro(mesofit_find package least)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    mesofit_lacks("${package} ${least} or newer is not found")
  elseif(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${least})
    mesofit_lacks("${package} is ${${package}_VERSION}, and ${least} is needed")
  endif()
endmacro()

macro(mesofit_find_by_pkg_config prefix module)
  if(PkgConfig_FOUND)
    pkg_check_modules(${prefix} QUIET IMPORTED_TARGET ${module})
  endif()
  if(NOT ${prefix}_FOUND)
    mesofit_lacks("pkg-config does not find ${module}")
  endif()
endmacro()

# For the libraries that ship neither a CMake package nor a pkg-config file everywhere.
macro(mesofit_find_plain target header)
  cmake_parse_arguments(ARG "" "LIBRARY;SUFFIX" "" ${ARGN})
  find_path(${target}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARG_SUFFIX})
  add_library(external::${target} INTERFACE IMPORTED)
  target_include_directories(external::${target} INTERFACE ${${target}_INCLUDE_DIR})
  if(ARG_LIBRARY)
    find_library(${target}_LIBRARY ${ARG_LIBRARY})
    target_link_libraries(external::${target} INTERFACE ${${target}_LIBRARY})
  endif()
  if(NOT ${target}_INCLUDE_DIR OR (ARG_LIBRARY AND NOT ${target}_LIBRARY))
    mesofit_lacks("${target} is not found, with its header ${header}")
  endif()
endmacro()

if((CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  mesofit_lacks("${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}, and GCC 12 or Clang 14 is needed")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
set(HDF5_PREFER_PARALLEL ON)
find_package(Threads REQUIRED)
mesofit_find(PkgConfig 0.29)
mesofit_find(MPI 3 COMPONENTS C CXX)
mesofit_find(Boost 1.74 COMPONENTS serialization)
mesofit_find(Eigen3 3.4 NO_MODULE)
mesofit_find(LAPACK 3)
mesofit_find(Iconv 1)
mesofit_find(fmt 9)
mesofit_find(nlohmann_json 3.11)
mesofit_find(tomlplusplus 3.3)
mesofit_find(CLI11 2.1)
mesofit_find(HDF5 1.10.7 COMPONENTS C)
mesofit_find_by_pkg_config(PETSC PETSc>=3.18)
mesofit_find_by_pkg_config(MUPARSER muparser)
mesofit_find_by_pkg_config(FFTW fftw3)
mesofit_find_by_pkg_config(LIBZIP libzip)
mesofit_find_by_pkg_config(PUGIXML pugixml)
mesofit_find_by_pkg_config(UCHARDET uchardet)
mesofit_find_by_pkg_config(TIFF libtiff-4>=4.5)
mesofit_find_by_pkg_config(PNG libpng>=1.6.29)
mesofit_find_by_pkg_config(JPEG libjpeg)
mesofit_find_plain(gmsh gmsh.h LIBRARY gmsh)
mesofit_find_plain(metis metis.h LIBRARY metis)
mesofit_find_plain(cholmod cholmod.h LIBRARY cholmod SUFFIX suitesparse)
mesofit_find_plain(nanoflann nanoflann.hpp)
mesofit_find_plain(svm svm.h LIBRARY svm SUFFIX libsvm)

if(MESOFIT_TESTS)
  mesofit_find(GTest 1.11)
  mesofit_find(benchmark 1.6)
  mesofit_find_plain(rapidcheck rapidcheck.h LIBRARY rapidcheck)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Fitness.cmake)

if(lacks)
  message(FATAL_ERROR
    "mesofit cannot be built with what this machine has loaded:\n${lacks}"
    "Load or install that, and name its folder in CMAKE_PREFIX_PATH. Or let mesofit fetch everything, which needs no root:\n"
    "  MESOFIT_PACKAGES=conda ./bootstrap build\n"
    "doc/installing.md lists what is needed.")
endif()
