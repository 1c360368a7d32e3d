# The benchmark. Each of its peers is optional, and none is searched for outside
# the prefix that is given, so that no older release is measured by mistake.

set(DYNPB_BENCH_UPB "" CACHE PATH "The prefix where upb is installed")
set(DYNPB_BENCH_LIBPROTOBUF "" CACHE PATH
  "The prefix where libprotobuf, its protoc and its Abseil are installed")
set(DYNPB_BENCH_GENERATED "" CACHE STRING
  "Descriptor sets to measure libprotobuf's generated code for")

find_package(benchmark CONFIG REQUIRED)

add_library(dynpb_bench_harness STATIC corpus.cc race.cc table.cc)
dynpb_configure_target(dynpb_bench_harness)
target_link_libraries(dynpb_bench_harness PUBLIC
  dynpb::gateway absl::flags_parse benchmark::benchmark)

dynpb_add_executable(dynpb_bench
  dynpb_contender.cc json_input.cc main.cc measure.cc)
target_link_libraries(dynpb_bench PRIVATE dynpb_bench_harness)
set_target_properties(dynpb_bench PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(DYNPB_BENCH_UPB)
  target_sources(dynpb_bench PRIVATE upb_contender.cc)
  target_compile_definitions(dynpb_bench PRIVATE DYNPB_BENCH_UPB)
  target_include_directories(dynpb_bench SYSTEM PRIVATE
    ${DYNPB_BENCH_UPB}/include)
  # protobuf's own install keeps utf8_range in a library of its own.
  file(GLOB utf8_range ${DYNPB_BENCH_UPB}/lib/libutf8_range.a)
  target_link_libraries(dynpb_bench PRIVATE
    ${DYNPB_BENCH_UPB}/lib/libupb.a ${utf8_range})
endif()

if(DYNPB_BENCH_LIBPROTOBUF)
  include(libprotobuf.cmake)
  dynpb_add_libprotobuf_objects(dynpb_bench libprotobuf_contender.cc)
  target_compile_definitions(dynpb_bench PRIVATE DYNPB_BENCH_LIBPROTOBUF)
  foreach(set IN LISTS DYNPB_BENCH_GENERATED)
    dynpb_add_generated_code(dynpb_bench ${set})
  endforeach()
endif()

include(reflection.cmake)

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
