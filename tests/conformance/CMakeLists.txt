# The testee of the official conformance suite. It sees only the public API.

add_executable(dynpb_conformance testee.cc)
target_compile_options(dynpb_conformance PRIVATE
  -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
target_link_libraries(dynpb_conformance PRIVATE dynpb::json)
set_target_properties(dynpb_conformance PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
