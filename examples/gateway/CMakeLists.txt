# Part of dynpb's own build, or, once copied, a project that finds an installed
# dynpb.

cmake_minimum_required(VERSION 3.21)
project(json_gateway LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(dynpb CONFIG REQUIRED)
  set(required REQUIRED)
  enable_testing()
elseif(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  message(STATUS "No example gateway: the system's gRPC is not instrumented")
  return()
endif()

# gRPC's CMake package would ask for libprotobuf and protoc's plugins, which the
# generic stub doesn't need.
find_package(PkgConfig ${required})
if(PKG_CONFIG_FOUND)
  pkg_check_modules(network ${required} IMPORTED_TARGET cpp-httplib grpc++)
endif()
if(NOT network_FOUND)
  message(STATUS "No example gateway: it needs cpp-httplib and gRPC")
  return()
endif()
find_package(Threads REQUIRED)

add_executable(json_gateway backend.cc http_server.cc main.cc relay.cc)
target_compile_options(json_gateway PRIVATE
  -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
target_link_libraries(json_gateway PRIVATE
  dynpb::gateway absl::flags absl::flags_parse absl::time
  PkgConfig::network Threads::Threads)

set(command dynpb)
if(TARGET dynpb_command)
  set(command $<TARGET_FILE:dynpb_command>)
endif()
foreach(name gateway protocols)
  add_test(NAME ${name}_end_to_end
    COMMAND env GATEWAY=$<TARGET_FILE:json_gateway> DYNPB=${command}
      ${CMAKE_CURRENT_SOURCE_DIR}/test/run.sh
      ${CMAKE_CURRENT_BINARY_DIR}/test ${name}_test.js)
  set_tests_properties(${name}_end_to_end PROPERTIES
    LABELS gateway SKIP_RETURN_CODE 77 TIMEOUT 300 RESOURCE_LOCK npm)
endforeach()
