# Read by find_package(dynpb). It gives dynpb::dynpb, and where simdjson is
# found also the components dynpb::json and dynpb::gateway.

include(CMakeFindDependencyMacro)

if(NOT TARGET absl::strings)
  find_dependency(absl CONFIG)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/dynpb-targets.cmake)

if(NOT TARGET simdjson::simdjson)
  find_package(simdjson CONFIG QUIET)
endif()
if(TARGET simdjson::simdjson)
  include(${CMAKE_CURRENT_LIST_DIR}/dynpb-json-targets.cmake OPTIONAL)
endif()

foreach(dynpb_component IN LISTS dynpb_FIND_COMPONENTS)
  if(TARGET dynpb::${dynpb_component})
    set(dynpb_${dynpb_component}_FOUND TRUE)
  elseif(dynpb_FIND_REQUIRED_${dynpb_component})
    set(dynpb_FOUND FALSE)
    set(dynpb_NOT_FOUND_MESSAGE "There is no dynpb::${dynpb_component}. \
The components are json and gateway, and both need simdjson.")
  endif()
endforeach()
unset(dynpb_component)
