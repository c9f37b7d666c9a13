# `cmake --install build`, and `cpack --config build/CPackConfig.cmake` for a Debian package.
include(GNUInstallDirs)

# Libraries from a cluster's modules are then found without those modules.
set_target_properties(mesofit PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS mesofit)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY doc jobscripts TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "The mesofit project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What no library's list tells: the launcher, and a BLAS that is fast.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0")
include(CPack)
