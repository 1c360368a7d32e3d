cmake_minimum_required(VERSION 3.21)

include(cmake/read_version.cmake)
dynpb_read_version(include/dynpb/version.h dynpb_version)
project(dynpb
  VERSION ${dynpb_version}
  DESCRIPTION "Protocol Buffers for schemas that arrive at run time"
  LANGUAGES CXX)

option(DYNPB_BUILD_JSON "Build dynpb::json, dynpb::gateway and dynpb::c" ON)
option(DYNPB_BUILD_COMMAND "Build the dynpb command (CLI11)"
  ${PROJECT_IS_TOP_LEVEL})
option(DYNPB_BUILD_TESTS "Build the tests and examples (GoogleTest)"
  ${PROJECT_IS_TOP_LEVEL})
option(DYNPB_BUILD_BENCHMARK
  "Build the benchmark (Google Benchmark, libprotobuf)" OFF)
option(DYNPB_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(DYNPB_WERROR "Treat warnings in dynpb's own code as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_CXX_STANDARD 17 CACHE STRING "The C++ standard: 17 or later")
  set(CMAKE_CXX_EXTENSIONS OFF)
endif()

include(GNUInstallDirs)
include(cmake/builtin_files.cmake)
include(cmake/targets.cmake)

# A program must have one Abseil, so a parent project's wins.
if(NOT TARGET absl::strings)
  find_package(absl CONFIG REQUIRED)
endif()

dynpb_add_library(dynpb
  LAYERS base wire descriptor descriptor_set linker message codec reflection
    text protoscope compiler)
dynpb_embed_builtin_files(dynpb)
set(dynpb_abseil_libraries
  algorithm_container base bits btree cleanup config cord core_headers
  fixed_array flat_hash_map flat_hash_set function_ref hash inlined_vector
  int128 node_hash_map node_hash_set span status statusor str_format strings
  synchronization time)
list(TRANSFORM dynpb_abseil_libraries PREPEND absl:: OUTPUT_VARIABLE abseil)
target_link_libraries(dynpb PUBLIC ${abseil})

if(DYNPB_BUILD_JSON)
  dynpb_add_library(json LAYERS json)
  target_link_libraries(dynpb_json PUBLIC dynpb)

  dynpb_add_library(gateway LAYERS gateway)
  target_link_libraries(dynpb_gateway PUBLIC dynpb_json)
  if(NOT TARGET ZLIB::ZLIB)
    find_package(ZLIB QUIET)
  endif()
  if(TARGET ZLIB::ZLIB)
    target_link_libraries(dynpb_gateway PRIVATE ZLIB::ZLIB)
    set(dynpb_needs_zlib ON)
  else()
    message(STATUS "dynpb: without zlib, dynpb::gateway will refuse gzip")
    target_compile_definitions(dynpb_gateway PRIVATE DYNPB_NO_ZLIB)
    set(dynpb_needs_zlib OFF)
  endif()

  if(NOT DYNPB_INSTALL AND NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(dynpb_json dynpb_gateway PROPERTIES
      EXCLUDE_FROM_ALL ON)
  endif()
elseif(DYNPB_BUILD_COMMAND OR DYNPB_BUILD_TESTS OR DYNPB_BUILD_BENCHMARK)
  message(FATAL_ERROR
    "The command, the tests and the benchmark need DYNPB_BUILD_JSON")
endif()

if(DYNPB_BUILD_COMMAND)
  dynpb_glob(command_sources src/cli/*.cc)
  if(NOT TARGET CLI11::CLI11)
    find_package(CLI11 CONFIG REQUIRED)
  endif()
  dynpb_add_executable(dynpb_command ${command_sources})
  target_link_libraries(dynpb_command PRIVATE dynpb::gateway CLI11::CLI11)
  set_target_properties(dynpb_command PROPERTIES OUTPUT_NAME dynpb)
endif()

dynpb_add_subdirectories(src/*)

if(DYNPB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  dynpb_add_subdirectories(examples/*)
endif()

if(DYNPB_BUILD_BENCHMARK)
  add_subdirectory(tests/bench)
endif()

if(DYNPB_INSTALL)
  include(cmake/install.cmake)
endif()
