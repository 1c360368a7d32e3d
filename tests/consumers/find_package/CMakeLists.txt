# Uses an installed dynpb, through its CMake package and through pkg-config.
cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)
enable_testing()

find_package(dynpb 1.0 REQUIRED COMPONENTS json gateway c)
find_package(Protobuf REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(gateway REQUIRED IMPORTED_TARGET dynpb-gateway)

function(add_consumer name source)
  add_executable(${name} ../${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_consumer(round_trip round_trip.cc dynpb::dynpb)
add_consumer(all_libraries all_libraries.cc dynpb::gateway)
add_consumer(pkg_config all_libraries.cc PkgConfig::gateway)
add_consumer(beside_libprotobuf beside_libprotobuf.cc
  dynpb::dynpb protobuf::libprotobuf)
add_consumer(from_c ../c/example.c dynpb::c)
set_tests_properties(from_c PROPERTIES
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/../../..)
