# dynpb::c. It is always a shared library, so its users need neither Abseil's
# headers nor a C++ linker.

include(${PROJECT_SOURCE_DIR}/cmake/shared_objects.cmake)
if(NOT DYNPB_BUILD_JSON OR NOT DYNPB_LINKS_SHARED_OBJECTS)
  return()
endif()

dynpb_glob(sources *.cc)
add_library(dynpb_c SHARED ${sources})
add_library(dynpb::c ALIAS dynpb_c)
dynpb_configure_shared_object(dynpb_c)
target_include_directories(dynpb_c PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(dynpb_c PROPERTIES
  EXPORT_NAME c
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
