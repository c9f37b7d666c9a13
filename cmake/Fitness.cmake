# Libraries that are there, but were built in a way that would fail only when a simulation runs.
include(CheckCXXSourceCompiles)

# Whether the header of PETSc, with that of the MPI that was found, makes the preprocessor's condition true.
function(mesofit_petsc_meets result condition)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::PETSC MPI::MPI_CXX)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  unset(${result} CACHE)
  check_cxx_source_compiles("#include <${ARGN}>\n#if !(${condition})\n#error\n#endif\n" ${result})
endfunction()

if(PETSC_FOUND AND MPI_FOUND)
  mesofit_petsc_meets(has_doubles "defined(PETSC_USE_REAL_DOUBLE) && !defined(PETSC_USE_COMPLEX)" petscconf.h)
  if(NOT has_doubles)
    mesofit_lacks("PETSc is not built for real numbers in double precision (in Spack: petsc+double~complex)")
  endif()
  mesofit_petsc_meets(has_solvers "defined(PETSC_HAVE_MUMPS) && defined(PETSC_HAVE_SUITESPARSE)" petscconf.h)
  if(NOT has_solvers)
    mesofit_lacks("PETSc lacks the solver MUMPS or CHOLMOD (configure it with --download-mumps --download-scalapack \
--download-suitesparse; in Spack: petsc+mumps+suite-sparse)")
  endif()
  # That header itself refuses an MPI of another make or an older version.
  mesofit_petsc_meets(has_same_mpi "!defined(PETSC_HAVE_MPIUNI)" petscsys.h)
  if(NOT has_same_mpi)
    mesofit_lacks("PETSc was not built with the MPI of ${MPI_CXX_COMPILER} (load that of PETSc, or name its wrapper \
in MPI_CXX_COMPILER)")
  endif()
endif()

if(MPI_FOUND AND NOT MPIEXEC_EXECUTABLE)
  mesofit_lacks("the MPI has no mpiexec (name its launcher in MPIEXEC_EXECUTABLE)")
endif()

if(gmsh_INCLUDE_DIR AND gmsh_LIBRARY)
  file(STRINGS ${gmsh_INCLUDE_DIR}/gmsh.h gmsh_version REGEX "define GMSH_API_VERSION \"")
  string(REGEX MATCH "[0-9.]+" gmsh_version "${gmsh_version}")
  if(gmsh_version VERSION_LESS 4.8)
    mesofit_lacks("Gmsh is ${gmsh_version}, and 4.8 is needed")
  elseif(gmsh_version VERSION_LESS 4.11)
    file(STRINGS ${gmsh_LIBRARY} ends_mpi REGEX "^MPI_Finalize$" LIMIT_COUNT 1 LIMIT_INPUT 8000000)
    if(ends_mpi)
      mesofit_lacks("Gmsh ${gmsh_version} is built with MPI, which it would end after the first mesh (use 4.11 or newer)")
    endif()
  endif()
endif()
