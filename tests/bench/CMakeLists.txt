# The benchmark. Two of its peers are optional:
#
#   upb             is used if CMAKE_PREFIX_PATH leads to an installed one.
#   generated code  is made for the corpus that DYNPB_BENCH_CORPUS names.

set(DYNPB_BENCH_CORPUS "" CACHE PATH
  "A corpus whose schemas are compiled by protoc for the benchmark")

find_package(benchmark CONFIG REQUIRED)
find_package(Protobuf REQUIRED)

dynpb_add_executable(dynpb_bench corpus.cc dynpb_contender.cc
  libprotobuf_contender.cc main.cc measure.cc race.cc table.cc)
target_link_libraries(dynpb_bench PRIVATE
  dynpb::gateway absl::flags_parse benchmark::benchmark protobuf::libprotobuf)
set_target_properties(dynpb_bench PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_path(UPB_INCLUDE_DIR upb/reflection/def.hpp)
find_library(UPB_LIBRARY upb)
if(UPB_INCLUDE_DIR AND UPB_LIBRARY)
  message(STATUS "The benchmark includes upb: ${UPB_LIBRARY}")
  target_sources(dynpb_bench PRIVATE upb_contender.cc)
  target_compile_definitions(dynpb_bench PRIVATE DYNPB_BENCH_UPB)
  target_include_directories(dynpb_bench SYSTEM PRIVATE ${UPB_INCLUDE_DIR})
  target_link_libraries(dynpb_bench PRIVATE ${UPB_LIBRARY})
  # protobuf's own install keeps this part of upb in a library of its own.
  find_library(UTF8_RANGE_LIBRARY utf8_range)
  if(UTF8_RANGE_LIBRARY)
    target_link_libraries(dynpb_bench PRIVATE ${UTF8_RANGE_LIBRARY})
  endif()
endif()

if(DYNPB_BENCH_CORPUS)
  set(root ${DYNPB_BENCH_CORPUS}/schemas)
  set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(GLOB_RECURSE schemas RELATIVE ${root} ${root}/*.proto)
  list(FILTER schemas EXCLUDE REGEX "^google/protobuf/")
  foreach(schema IN LISTS schemas)
    # Lite code is the same parser, but can't be found by its type's name.
    file(READ ${root}/${schema} text)
    string(REPLACE "LITE_RUNTIME" "SPEED" text "${text}")
    file(CONFIGURE OUTPUT ${out}/${schema} CONTENT "@text@" @ONLY)
  endforeach()
  list(TRANSFORM schemas PREPEND ${out}/)
  list(TRANSFORM schemas REPLACE "\\.proto$" ".pb.cc" OUTPUT_VARIABLE sources)
  add_custom_command(OUTPUT ${sources}
    COMMAND protobuf::protoc -I${out} --cpp_out=${out} ${schemas}
    DEPENDS ${schemas}
    VERBATIM)
  add_library(dynpb_bench_generated OBJECT ${sources})
  target_include_directories(dynpb_bench_generated PRIVATE ${out})
  target_link_libraries(dynpb_bench_generated PRIVATE protobuf::libprotobuf)
  target_link_libraries(dynpb_bench PRIVATE dynpb_bench_generated)
  target_compile_definitions(dynpb_bench PRIVATE DYNPB_BENCH_GENERATED)
endif()

# Runs every operation once, on the README's example.
set(example ${CMAKE_CURRENT_BINARY_DIR}/example)
file(COPY ${PROJECT_SOURCE_DIR}/schemas/shop/order.proto
  DESTINATION ${example}/schemas)
file(COPY ${PROJECT_SOURCE_DIR}/schemas/shop/order.binpb
  DESTINATION ${example}/payloads)
file(WRITE ${example}/workloads.tsv
  "name\tschema\ttype\tpayload\norder\torder.proto\tshop.Order\torder.binpb\n")
add_test(NAME bench_runs_every_operation
  COMMAND dynpb_bench --corpus ${example} --iterations 1)
