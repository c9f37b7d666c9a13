cmake_minimum_required(VERSION 3.22)
project(mesofit VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Material parameters of concrete from lab curves, with error bars")

option(MESOFIT_TESTS "Build the tests and benchmarks" OFF)
option(MESOFIT_WARNINGS_AS_ERRORS "Fail on a compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

include(cmake/Dependencies.cmake)
include(cmake/Examples.cmake)
include(cmake/Module.cmake)

add_subdirectory(src)
add_subdirectory(apps)
include(cmake/Install.cmake)
if(MESOFIT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
