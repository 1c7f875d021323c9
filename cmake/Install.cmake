include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/featinp)
install(TARGETS featinp EXPORT featinpTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY cpp/include/featinp TYPE INCLUDE)
install(EXPORT featinpTargets NAMESPACE featinp:: DESTINATION ${package_folder})
install(FILES LICENSE third_party/eigen/COPYING.MPL2 third_party/eigen/COPYING.APACHE TYPE DOC)

configure_package_config_file(cmake/featinpConfig.cmake.in featinpConfig.cmake
  INSTALL_DESTINATION ${package_folder})
# Source written against one release compiles against every later one.
write_basic_package_version_file(featinpConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/featinpConfig.cmake
  ${PROJECT_BINARY_DIR}/featinpConfigVersion.cmake DESTINATION ${package_folder})
