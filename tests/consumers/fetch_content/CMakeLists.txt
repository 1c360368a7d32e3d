# Builds dynpb as a subproject, from the git repository at DYNPB_URL.
cmake_minimum_required(VERSION 3.21)
project(consumer CXX)
enable_testing()

# A subproject must do without these, and take the parent's Abseil.
find_package(absl REQUIRED)
foreach(package absl benchmark CLI11 GTest Protobuf)
  set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
endforeach()
set(flags_before "${CMAKE_CXX_FLAGS};${CMAKE_BUILD_TYPE};${CMAKE_CXX_STANDARD}")

include(FetchContent)
FetchContent_Declare(dynpb GIT_REPOSITORY ${DYNPB_URL} GIT_TAG main)
FetchContent_MakeAvailable(dynpb)

set(flags_after "${CMAKE_CXX_FLAGS};${CMAKE_BUILD_TYPE};${CMAKE_CXX_STANDARD}")
if(NOT flags_after STREQUAL flags_before)
  message(FATAL_ERROR "dynpb changed its parent's flags: ${flags_after}")
endif()

add_executable(round_trip ../round_trip.cc)
target_link_libraries(round_trip PRIVATE dynpb::dynpb)
add_test(NAME round_trip COMMAND round_trip)

add_executable(all_libraries ../all_libraries.cc)
target_link_libraries(all_libraries PRIVATE dynpb::gateway)
add_test(NAME all_libraries COMMAND all_libraries)
