# Part of dynpb's own build, or, once copied, a project that finds an installed
# dynpb.

cmake_minimum_required(VERSION 3.21)
project(beside_generated LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(dynpb CONFIG REQUIRED)
  enable_testing()
endif()

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  message(STATUS "No example beside generated code: libprotobuf is not instrumented")
  return()
endif()

# Releases from 22 on have a package of their own, and Debian's 3.21 has none.
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_package(Protobuf MODULE QUIET)
endif()
if(NOT TARGET protobuf::libprotobuf OR NOT TARGET protobuf::protoc)
  message(STATUS "No example beside generated code: it needs libprotobuf and protoc")
  return()
endif()

set(generated ${CMAKE_CURRENT_BINARY_DIR}/ticket.pb.cc)
add_custom_command(OUTPUT ${generated} ${CMAKE_CURRENT_BINARY_DIR}/ticket.pb.h
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR}
    --cpp_out=${CMAKE_CURRENT_BINARY_DIR} ticket.proto
  DEPENDS ticket.proto
  VERBATIM)

add_executable(beside_generated main.cc ${generated})
set_property(SOURCE main.cc PROPERTY COMPILE_OPTIONS
  -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
target_include_directories(beside_generated SYSTEM PRIVATE
  ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(beside_generated PRIVATE
  dynpb::dynpb protobuf::libprotobuf)

add_test(NAME example_beside_generated
  COMMAND sh -c "\"$0\" | diff -u expected.txt -" $<TARGET_FILE:beside_generated>
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
