# Install rules, the files by which other builds find dynpb, and packages.

include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dynpb)
set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Installs `<module>.pc` for `target`. Its paths are relative to itself, so the
# tarball works wherever it is unpacked.
function(dynpb_install_pkgconfig module target)
  list(JOIN ARGN ", " requires)
  set(here ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
  file(RELATIVE_PATH include_dir ${here} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/dynpb.pc.in ${module}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${module}.pc DESTINATION ${pkgconfig_dir})
endfunction()

install(DIRECTORY include/dynpb TYPE INCLUDE)
install(TARGETS dynpb EXPORT dynpb-targets)
install(EXPORT dynpb-targets NAMESPACE dynpb:: DESTINATION ${config_dir})
list(TRANSFORM dynpb_abseil_libraries PREPEND absl_ OUTPUT_VARIABLE modules)
dynpb_install_pkgconfig(dynpb dynpb ${modules})

if(DYNPB_BUILD_JSON)
  install(TARGETS dynpb_json EXPORT dynpb-targets)
  # This is exported apart, so that a user of the others needs no zlib.
  install(TARGETS dynpb_gateway EXPORT dynpb-gateway-targets)
  install(EXPORT dynpb-gateway-targets NAMESPACE dynpb:: DESTINATION ${config_dir})
  dynpb_install_pkgconfig(dynpb-json dynpb_json dynpb)
  set(modules dynpb-json)
  if(dynpb_needs_zlib)
    list(APPEND modules zlib)
  endif()
  dynpb_install_pkgconfig(dynpb-gateway dynpb_gateway ${modules})
  if(BUILD_SHARED_LIBS)
    set_property(TARGET dynpb_json dynpb_gateway
      APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
  endif()
endif()

if(TARGET dynpb_command)
  install(TARGETS dynpb_command)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH lib_dir
      ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET dynpb_command
      APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${lib_dir}")
  endif()
endif()

write_basic_package_version_file(dynpb-config-version.cmake
  COMPATIBILITY SameMajorVersion)
configure_file(cmake/dynpb-config.cmake.in dynpb-config.cmake @ONLY)
install(FILES
  ${PROJECT_BINARY_DIR}/dynpb-config.cmake
  ${PROJECT_BINARY_DIR}/dynpb-config-version.cmake
  DESTINATION ${config_dir})
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The dynpb project")
  set(CPACK_PACKAGE_VENDOR "The dynpb project")
  set(CPACK_PACKAGE_DESCRIPTION
    "The libraries, their headers and the dynpb command.")
  set(CPACK_SOURCE_GENERATOR "")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libabsl-dev, zlib1g-dev")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  if(TARGET ngx_http_dynpb_module)
    include(src/nginx/debian/package.cmake)
  endif()
  include(CPack)
endif()
