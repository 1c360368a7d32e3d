# Every build replays the fuzzers' seeds, as `fuzz_test`. The `fuzz` preset also
# builds a libFuzzer program, fuzz_<name>, of each <name>_target.cc.

option(DYNPB_BUILD_FUZZERS "Build the libFuzzer programs (see the fuzz preset)"
  OFF)

file(GLOB targets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  *_target.cc)
list(TRANSFORM targets REPLACE "_target\\.cc$" "")
find_package(Protobuf QUIET)
if(NOT Protobuf_FOUND)
  list(REMOVE_ITEM targets differential)
endif()

list(TRANSFORM targets APPEND _target.cc OUTPUT_VARIABLE sources)
add_library(dynpb_fuzz_targets STATIC
  ${sources} json_oracles.cc oracles.cc schema_oracles.cc)
dynpb_configure_target(dynpb_fuzz_targets)
dynpb_precompile_headers(dynpb_fuzz_targets)
# Each target has its own `Run` and `Seeds`.
set_target_properties(dynpb_fuzz_targets PROPERTIES UNITY_BUILD OFF)
target_link_libraries(dynpb_fuzz_targets PUBLIC
  dynpb_test_support dynpb::gateway)
if(Protobuf_FOUND)
  target_link_libraries(dynpb_fuzz_targets PRIVATE protobuf::libprotobuf)
endif()

dynpb_add_executable(fuzz_test replay_test.cc)
target_link_libraries(fuzz_test PRIVATE dynpb_fuzz_targets GTest::gtest_main)
list(TRANSFORM targets REPLACE ".+" "DYNPB_REPLAY(\\0)" OUTPUT_VARIABLE replays)
list(JOIN replays " " replays)
target_compile_definitions(fuzz_test PRIVATE "DYNPB_REPLAY_ALL=${replays}")
add_test(NAME fuzz_test COMMAND fuzz_test --gtest_brief=1)

if(DYNPB_BUILD_FUZZERS)
  foreach(name IN LISTS targets)
    dynpb_add_executable(fuzz_${name} libfuzzer_main.cc)
    target_compile_definitions(fuzz_${name} PRIVATE DYNPB_FUZZ_TARGET=${name})
    target_link_libraries(fuzz_${name} PRIVATE dynpb_fuzz_targets)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${name} PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  endforeach()
endif()
