# Each folder's *_test.cc files make one program, <folder>_test.

find_package(GTest CONFIG REQUIRED)
find_package(Threads REQUIRED)

dynpb_glob(support_sources support/*.cc)
list(FILTER support_sources EXCLUDE REGEX "_test\\.cc$")
add_library(dynpb_test_support STATIC ${support_sources})
dynpb_configure_target(dynpb_test_support)
dynpb_precompile_headers(dynpb_test_support <gmock/gmock.h> <gtest/gtest.h>)
# Optimizing test code further costs more time than it saves.
target_compile_options(dynpb_test_support PUBLIC $<$<CONFIG:Release>:-O1>)
target_compile_definitions(dynpb_test_support PUBLIC
  DYNPB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(dynpb_test_support PUBLIC
  dynpb::dynpb GTest::gmock GTest::gtest Threads::Threads)

# dynpb_add_test(<folder> [<library>...])
function(dynpb_add_test folder)
  dynpb_glob(sources ${folder}/*.cc)
  list(REMOVE_ITEM sources ${support_sources})
  dynpb_add_executable(${folder}_test ${sources})
  target_link_libraries(${folder}_test PRIVATE
    dynpb_test_support GTest::gtest_main ${ARGN})
  target_precompile_headers(${folder}_test REUSE_FROM dynpb_test_support)
  add_test(NAME ${folder}_test COMMAND ${folder}_test --gtest_brief=1)
endfunction()

foreach(folder wire descriptor descriptor_set linker message codec reflection
    text protoscope compiler support)
  dynpb_add_test(${folder})
endforeach()
dynpb_add_test(json dynpb::json)
dynpb_add_test(gateway dynpb::gateway)
dynpb_add_test(limits dynpb::gateway)

# Under callgrind, these tests count instructions as well as memory.
find_program(DYNPB_VALGRIND valgrind)
if(DYNPB_VALGRIND AND CMAKE_BUILD_TYPE STREQUAL "Release")
  set(counts ${CMAKE_CURRENT_BINARY_DIR}/callgrind.out)
  add_test(NAME limits_instructions_test COMMAND
    ${DYNPB_VALGRIND} --quiet --tool=callgrind --callgrind-out-file=${counts}
    --instr-atstart=no
    $<TARGET_FILE:limits_test> --gtest_brief=1 --gtest_filter=LinearWork.*)
  set_tests_properties(limits_instructions_test PROPERTIES
    ENVIRONMENT DYNPB_CALLGRIND_OUT=${counts})
endif()

if(TARGET dynpb_command)
  dynpb_add_test(cli dynpb::gateway)
  add_dependencies(cli_test dynpb_command)
  target_compile_definitions(cli_test PRIVATE
    DYNPB_COMMAND="$<TARGET_FILE:dynpb_command>")
endif()

add_subdirectory(conformance)
add_subdirectory(fuzz)
dynpb_add_subdirectories(c)
dynpb_add_subdirectories(nginx)
