# How dynpb's own targets are declared. Every flag is private to its target, so
# a parent project sees none of them.

# A compiler cache can't keep what was compiled with a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

# Sets `out` to the files that match the patterns, and watches for new ones.
function(dynpb_glob out)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  set(${out} ${files} PARENT_SCOPE)
endfunction()

# Adds each folder that matches `pattern` and has a CMakeLists.txt.
function(dynpb_add_subdirectories pattern)
  file(GLOB lists CONFIGURE_DEPENDS ${pattern}/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# Turns on the project's warnings, and lets `target` include "src/..." and
# "tests/...".
#
# With CMAKE_UNITY_BUILD, each folder is one unit, which halves a cold build. So
# a file's private names must differ from those of its neighbours.
function(dynpb_configure_target target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
endfunction()

# Most of a small file's compile time goes to these headers. Bazel and the lint
# pass do without them, and so notice a missing include.
function(dynpb_precompile_headers target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <functional> <memory> <optional> <string> <vector>
    <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h>
    <absl/status/statusor.h> <absl/strings/str_cat.h> ${ARGN})
endfunction()

# dynpb_add_executable(<target> <source>...)
function(dynpb_add_executable target)
  add_executable(${target} ${ARGN})
  dynpb_configure_target(${target})
endfunction()

# dynpb_add_library(<name> LAYERS <folder of src>...)
#
# Declares `dynpb::<name>`. The target behind that alias is `dynpb_<name>`,
# which cannot clash with a parent project's `json`.
function(dynpb_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LAYERS)
  if(name STREQUAL "dynpb")
    set(target dynpb)
  else()
    set(target dynpb_${name})
  endif()
  list(TRANSFORM arg_LAYERS REPLACE ".+" "src/\\0/*.cc" OUTPUT_VARIABLE patterns)
  dynpb_glob(sources ${patterns})

  add_library(${target} ${sources})
  add_library(dynpb::${name} ALIAS ${target})
  dynpb_configure_target(${target})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # The compiler inlines otherwise in a larger unit, and the speed would differ.
  if(CMAKE_BUILD_TYPE STREQUAL "Release")
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  endif()
  dynpb_precompile_headers(${target})
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE
    -fno-rtti -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    POSITION_INDEPENDENT_CODE ON
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()
