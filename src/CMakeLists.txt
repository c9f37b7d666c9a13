# One library a folder, from the bottom row up. doc/architecture.md says what each is for.
mesofit_module(core ROW 0
  PUBLIC fmt::fmt MPI::MPI_CXX Boost::serialization
  PRIVATE PkgConfig::MUPARSER HDF5::HDF5)
target_compile_definitions(mesofit_core PUBLIC MESOFIT_VERSION="${PROJECT_VERSION}")
mesofit_module(algebra ROW 1 USES core PUBLIC Eigen3::Eigen)

mesofit_module(stochastic ROW 2 USES algebra core PUBLIC Eigen3::Eigen PRIVATE PkgConfig::FFTW)
# A design has the same values whether or not the build may fuse multiplications and additions.
set_source_files_properties(stochastic/distribution.cpp PROPERTIES
  COMPILE_OPTIONS -ffp-contract=off SKIP_PRECOMPILE_HEADERS ON)
mesofit_module(labdata ROW 2 USES core PRIVATE Iconv::Iconv PkgConfig::LIBZIP PkgConfig::PUGIXML PkgConfig::UCHARDET)

mesofit_module(search ROW 3 USES algebra core stochastic PUBLIC Eigen3::Eigen)
mesofit_module(networks ROW 3 USES algebra core PUBLIC Eigen3::Eigen PRIVATE LAPACK::LAPACK external::svm)

mesofit_module(mesostructure ROW 4 USES core PUBLIC Eigen3::Eigen)

# Mechanics does not depend on inference, and inference does not depend on mechanics.
mesofit_module(inference ROW 5 USES algebra core networks search stochastic PUBLIC Eigen3::Eigen)
mesofit_module(materials ROW 5 HOT USES algebra core networks PUBLIC Eigen3::Eigen PRIVATE nlohmann_json::nlohmann_json)
mesofit_module(mesh ROW 5 HOT USES algebra core mesostructure PRIVATE external::gmsh external::metis)

mesofit_module(specimens ROW 6 COLD USES core mesh mesostructure)
mesofit_module(fem ROW 6 HOT USES algebra core materials mesh
  PUBLIC Eigen3::Eigen
  PRIVATE PkgConfig::PETSC LAPACK::LAPACK external::cholmod external::nanoflann)

mesofit_module(fullfield ROW 7 HOT USES algebra core fem labdata materials mesh
  PUBLIC Eigen3::Eigen Threads::Threads
  PRIVATE PkgConfig::TIFF PkgConfig::PNG PkgConfig::JPEG)

mesofit_module(xfem ROW 7 HOT USES algebra core fem materials mesh mesostructure specimens PUBLIC Eigen3::Eigen)

mesofit_module(fictitious ROW 7 HOT USES algebra core mesh mesostructure specimens PUBLIC Eigen3::Eigen)

mesofit_module(store ROW 8 USES core PUBLIC Threads::Threads)
mesofit_module(models ROW 8
  USES algebra core fem fictitious fullfield labdata materials mesh mesostructure specimens stochastic xfem)

mesofit_module(farm ROW 9 COLD USES core store PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(mesofit_farm PUBLIC MESOFIT_MPIEXEC="${MPIEXEC_EXECUTABLE}")

mesofit_module(study ROW 10 COLD
  USES core farm fem fictitious fullfield labdata materials mesh mesostructure models specimens stochastic store xfem
  PRIVATE tomlplusplus::tomlplusplus)

# No analysis may use the store or the farm: all that it needs of them is the Evaluator of core.
mesofit_module(analysis ROW 11 COLD
  USES algebra core inference labdata materials models networks search stochastic study)
mesofit_module(report ROW 12 COLD USES analysis core stochastic
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::PNG PkgConfig::JPEG)

mesofit_module(commands ROW 13 COLD USES analysis core farm fullfield labdata models report store study)
mesofit_embed_examples(${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(mesofit_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
