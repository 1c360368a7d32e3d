# Part of dynpb's own build, or, once copied, a project that finds an installed
# dynpb.

cmake_minimum_required(VERSION 3.21)
project(redact LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(dynpb CONFIG REQUIRED)
  enable_testing()
endif()

add_executable(redact redact.cc)
target_compile_options(redact PRIVATE
  -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
target_link_libraries(redact PRIVATE dynpb::dynpb)

add_test(NAME example_redact
  COMMAND sh -c "\"$0\" visit.proto clinic.Visit clinic.personal <visit.txtpb |
    diff -u expected.txtpb -" $<TARGET_FILE:redact>
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
