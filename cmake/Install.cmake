# What `cmake --install` and the Debian package hold.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/idngate)
write_basic_package_version_file(idngateConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS idngate_core EXPORT idngateTargets)
install(EXPORT idngateTargets NAMESPACE idngate:: DESTINATION ${config_folder})
install(FILES cmake/idngateConfig.cmake ${PROJECT_BINARY_DIR}/idngateConfigVersion.cmake DESTINATION ${config_folder})
install(DIRECTORY core/include/ TYPE INCLUDE)

if(NOT IDNGATE_BUILD_PROGRAM)
  return()
endif()

install(TARGETS idngate COMPONENT program)
install(DIRECTORY policies DESTINATION ${CMAKE_INSTALL_DATADIR}/idngate COMPONENT program)
install(FILES packaging/idngate.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES packaging/idngate.service DESTINATION lib/systemd/system COMPONENT program)
install(FILES packaging/idngate.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME idngate
  COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(DIRECTORY docs examples TYPE DOC COMPONENT program)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The idngate maintainers")
set(CPACK_PACKAGE_DESCRIPTION "A service that a registry's EPP server asks before it commits a name.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL program)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME idngate)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
