cmake_minimum_required(VERSION 3.21)

include(cmake/read_version.cmake)
dynpb_read_version(include/dynpb/version.h dynpb_version)
project(dynpb
  VERSION ${dynpb_version}
  DESCRIPTION "Protocol Buffers for schemas that arrive at run time"
  LANGUAGES CXX)

option(DYNPB_BUILD_JSON "Build dynpb::json and dynpb::gateway (simdjson)" ON)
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
  LAYERS wire descriptor message codec text compiler protoscope api)
dynpb_embed_builtin_files(dynpb)
target_link_libraries(dynpb PUBLIC
  absl::base absl::bits absl::btree absl::cleanup absl::config absl::cord
  absl::core_headers absl::fixed_array absl::flat_hash_map absl::flat_hash_set
  absl::function_ref absl::hash absl::inlined_vector absl::int128
  absl::node_hash_map absl::node_hash_set absl::span absl::status
  absl::statusor absl::str_format absl::strings absl::synchronization
  absl::time)

if(DYNPB_BUILD_JSON)
  if(NOT TARGET simdjson::simdjson)
    find_package(simdjson CONFIG REQUIRED)
  endif()
  dynpb_add_library(json LAYERS json)
  target_link_libraries(dynpb_json PUBLIC dynpb PRIVATE simdjson::simdjson)

  dynpb_add_library(gateway LAYERS gateway)
  target_link_libraries(dynpb_gateway PUBLIC dynpb_json)
elseif(DYNPB_BUILD_COMMAND OR DYNPB_BUILD_TESTS OR DYNPB_BUILD_BENCHMARK)
  message(FATAL_ERROR
    "The command, the tests and the benchmark need DYNPB_BUILD_JSON")
endif()

dynpb_glob(command_sources src/cli/*.cc)
if(DYNPB_BUILD_COMMAND AND command_sources)
  if(NOT TARGET CLI11::CLI11)
    find_package(CLI11 CONFIG REQUIRED)
  endif()
  dynpb_add_executable(dynpb_command ${command_sources})
  target_link_libraries(dynpb_command PRIVATE dynpb::gateway CLI11::CLI11)
  set_target_properties(dynpb_command PROPERTIES
    OUTPUT_NAME dynpb EXPORT_NAME command)
endif()

if(DYNPB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(EXISTS ${PROJECT_SOURCE_DIR}/examples/gateway/CMakeLists.txt)
    add_subdirectory(examples/gateway)
  endif()
endif()
