# What `./bootstrap` installs from conda-forge where it cannot use apt. It adds the tools of the tests if they are needed.
name: mesofit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - ccache
  - pkg-config
  - mpich
  - petsc >=3.18 real_*
  - suitesparse
  - openblas >=0.3.20
  - libblas * *openblas
  - metis
  - gmsh >=4.8
  - hdf5 >=1.10.7 mpi_*
  - libboost-devel >=1.74
  - eigen >=3.4
  - nanoflann
  - tomlplusplus >=3.3
  - muparser
  - cli11 >=2.1
  - fmt >=9
  - nlohmann_json >=3.11
  - fftw
  - libzip
  - pugixml
  - uchardet
  - libtiff >=4.5
  - libpng
  - libjpeg-turbo
  - zlib
  - libsvm
