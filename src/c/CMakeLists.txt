# dynpb::c. It is always a shared library, so its users need neither Abseil's
# headers nor a C++ linker.

if(NOT DYNPB_BUILD_JSON)
  return()
endif()

dynpb_glob(sources *.cc)
add_library(dynpb_c SHARED ${sources})
add_library(dynpb::c ALIAS dynpb_c)
dynpb_configure_target(dynpb_c)
dynpb_precompile_headers(dynpb_c)
target_include_directories(dynpb_c PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(dynpb_c PRIVATE $<BUILD_INTERFACE:dynpb::gateway>)
# A garbage collector may close the library before it frees the last handle.
target_link_options(dynpb_c PRIVATE LINKER:-z,nodelete
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(dynpb_c PROPERTIES
  EXPORT_NAME c
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})

if(DYNPB_INSTALL)
  if(BUILD_SHARED_LIBS)
    set_property(TARGET dynpb_c APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
  endif()
  install(TARGETS dynpb_c EXPORT dynpb-c-targets)
  install(EXPORT dynpb-c-targets NAMESPACE dynpb::
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/dynpb)
  file(RELATIVE_PATH include_dir
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(dynpb-c.pc.in dynpb-c.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dynpb-c.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
elseif(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(dynpb_c PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
