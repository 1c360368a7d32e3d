# The C API, and dynpb inside a shared object.

if(NOT TARGET dynpb_c)
  return()
endif()

dynpb_add_executable(c_test c_test.cc plugin_test.cc)
target_link_libraries(c_test PRIVATE
  dynpb::c dynpb_test_support GTest::gtest_main ${CMAKE_DL_LIBS})
target_precompile_headers(c_test REUSE_FROM dynpb_test_support)
add_test(NAME c_test COMMAND c_test --gtest_brief=1)

# As a user's plug-in would be: it links the C++ libraries with no special flag.
add_library(dynpb_test_plugin MODULE plugin.cc)
dynpb_configure_target(dynpb_test_plugin)
target_link_libraries(dynpb_test_plugin PRIVATE dynpb::json)
add_dependencies(c_test dynpb_test_plugin)
target_compile_definitions(c_test PRIVATE
  DYNPB_PLUGIN="$<TARGET_FILE:dynpb_test_plugin>")

# The C++ compiler compiles it as C, so that the project needs no other.
add_custom_command(OUTPUT example.o
  COMMAND ${CMAKE_CXX_COMPILER} -x c -std=c99 -pedantic-errors -Wall -Wextra
    -Wstrict-prototypes $<$<BOOL:${DYNPB_WERROR}>:-Werror> -fPIC
    -I${PROJECT_SOURCE_DIR}/include -c ${CMAKE_CURRENT_SOURCE_DIR}/example.c
    -o example.o
  DEPENDS example.c ${PROJECT_SOURCE_DIR}/include/dynpb/c.h
  COMMAND_EXPAND_LISTS)
add_executable(c_example example.o)
set_target_properties(c_example PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(c_example PRIVATE dynpb::c)
add_test(NAME c_example COMMAND c_example WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(c_example PROPERTIES
  PASS_REGULAR_EXPRESSION "^customer 7 in 6 bytes\n$")

add_test(NAME c_exports
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_exports.sh $<TARGET_FILE:dynpb_c>
    ${PROJECT_SOURCE_DIR}/include/dynpb/c.h "dynpb_[a-z_]+(?=\\()")
