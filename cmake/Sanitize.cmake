# One instrumented build serves both the tests and the fuzzers of tests/fuzz.
add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
# This build has no clones of the vector kernels, and each half of a vector would be checked by itself.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native MESOFIT_HAS_NATIVE)
add_compile_options($<$<BOOL:${MESOFIT_HAS_NATIVE}>:-march=native>)
add_compile_definitions(_GLIBCXX_ASSERTIONS MESOFIT_SANITIZE)
add_link_options(-fsanitize=address,undefined)

# Has the readers tell libFuzzer which branches an input took. The numerics are left out, as it would slow them.
function(mesofit_trace_readers)
  foreach(module labdata store study)
    target_compile_options(mesofit_${module} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  set(sources
    core/expression.cpp core/text.cpp fem/run/checkpoint.cpp fullfield/field_file.cpp fullfield/image_file.cpp
    fullfield/bmp.cpp fullfield/jpeg.cpp fullfield/png.cpp fullfield/tiff.cpp
    materials/learned_file.cpp mesh/given_mesh.cpp mesh/msh_file.cpp)
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/src/)
  set_source_files_properties(${sources} DIRECTORY ${PROJECT_SOURCE_DIR}/src
                              PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endfunction()
