# The jobs of generic code, against libprotobuf's reflection.

dynpb_add_executable(dynpb_reflection_bench
  reflection_dynpb.cc reflection_main.cc)
target_link_libraries(dynpb_reflection_bench PRIVATE dynpb_bench_harness)
set_target_properties(dynpb_reflection_bench PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(DYNPB_BENCH_LIBPROTOBUF)
  dynpb_add_libprotobuf_objects(dynpb_reflection_bench
    reflection_libprotobuf.cc)
  target_compile_definitions(dynpb_reflection_bench PRIVATE
    DYNPB_BENCH_LIBPROTOBUF)
endif()

add_test(NAME bench_runs_every_reflection_job
  COMMAND dynpb_reflection_bench --iterations 1)
