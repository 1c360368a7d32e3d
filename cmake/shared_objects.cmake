# For the shared objects that hold dynpb: the C library and the nginx module.

include_guard(GLOBAL)
include(CheckCXXSourceCompiles)

# Sets DYNPB_LINKS_SHARED_OBJECTS. A static Abseil is not position-independent
# unless it was asked to be, and the other libraries must still build with it.
function(dynpb_check_shared_objects)
  set(CMAKE_REQUIRED_FLAGS -fPIC)
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:-z,nodelete)
  set(source "int main() {}")
  # A parent project's own Abseil is not built yet, and cannot be tried.
  get_target_property(installed absl::status IMPORTED)
  if(installed)
    set(CMAKE_REQUIRED_LIBRARIES absl::status)
    set(source "#include <absl/status/status.h>
      int main() { return absl::UnknownError(\"\").ToString().empty(); }")
  endif()
  if(NOT CMAKE_CXX_STANDARD)
    set(CMAKE_CXX_STANDARD 17)
  endif()
  check_cxx_source_compiles("${source}" DYNPB_LINKS_SHARED_OBJECTS)
  if(NOT DYNPB_LINKS_SHARED_OBJECTS)
    message(STATUS "dynpb: no dynpb::c and no nginx module. They need an ELF "
      "linker, and an Abseil that is shared or position-independent.")
  endif()
endfunction()
dynpb_check_shared_objects()

# Makes `target` export only what its folder's exports.map names. What dynpb
# builds on first use is never freed, so the object is never unloaded.
function(dynpb_configure_shared_object target)
  dynpb_configure_target(${target})
  dynpb_precompile_headers(${target})
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:dynpb::gateway>)
  target_link_options(${target} PRIVATE
    LINKER:-z,nodelete LINKER:--version-script=${exports})
  set_target_properties(${target} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    LINK_DEPENDS ${exports})
endfunction()
