# Builds code against the libprotobuf in DYNPB_BENCH_LIBPROTOBUF.
#
# That library brings its own Abseil. Each release of Abseil has its own inline
# namespace, so two can share a program, if no source file includes both. Their
# CMake packages would clash, so the prefix is used without its packages.

set(libprotobuf_folder ${DYNPB_BENCH_LIBPROTOBUF}/lib)
file(GLOB libprotobuf_libraries RELATIVE ${libprotobuf_folder}
  ${libprotobuf_folder}/libprotobuf.so
  ${libprotobuf_folder}/libutf8_validity.so
  ${libprotobuf_folder}/libabsl_*.so)
# Abseil's flags have global names, and would be defined twice.
list(FILTER libprotobuf_libraries EXCLUDE REGEX "flags")
list(TRANSFORM libprotobuf_libraries PREPEND -l:)

# dynpb_add_libprotobuf_objects(<program> <source>...)
#
# The sources see libprotobuf's Abseil, and so must include no header of dynpb.
function(dynpb_add_libprotobuf_objects program)
  set(objects ${program}_libprotobuf)
  if(NOT TARGET ${objects})
    add_library(${objects} OBJECT)
    set_target_properties(${objects} PROPERTIES UNITY_BUILD OFF)
    target_compile_features(${objects} PRIVATE cxx_std_17)
    target_include_directories(${objects} PRIVATE ${PROJECT_SOURCE_DIR})
    target_include_directories(${objects} SYSTEM PRIVATE
      ${DYNPB_BENCH_LIBPROTOBUF}/include)
    # The folder also has the C++ library that libprotobuf needs.
    target_link_options(${program} PRIVATE -L${libprotobuf_folder}
      LINKER:--as-needed,-rpath,${libprotobuf_folder})
    target_link_libraries(${program} PRIVATE
      ${objects} ${libprotobuf_libraries})
  endif()
  target_sources(${objects} PRIVATE ${ARGN})
endfunction()

# Adds protoc's code for each file of a descriptor set that libprotobuf lacks.
function(dynpb_add_generated_code program set)
  set(protoc ${DYNPB_BENCH_LIBPROTOBUF}/bin/protoc)
  set(set_type google.protobuf.FileDescriptorSet google/protobuf/descriptor.proto)
  set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
  execute_process(COMMAND ${protoc} --decode ${set_type}
    INPUT_FILE ${set} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "\n  name: \"[^\"]+" files "${text}")
  list(TRANSFORM files REPLACE "^[^\"]+\"" "")
  list(FILTER files EXCLUDE REGEX "^google/protobuf/")

  # Lite code has the same codecs, but can't be found by its type's name.
  if(text MATCHES "LITE_RUNTIME")
    string(REPLACE "LITE_RUNTIME" "SPEED" text "${text}")
    string(MD5 name ${set})
    set(set ${out}/${name}.binpb)
    file(WRITE ${set}.txt "${text}")
    execute_process(COMMAND ${protoc} --encode ${set_type}
      INPUT_FILE ${set}.txt OUTPUT_FILE ${set} COMMAND_ERROR_IS_FATAL ANY)
  endif()

  list(TRANSFORM files REPLACE "(.+)\\.proto$" "${out}/\\1.pb.cc"
    OUTPUT_VARIABLE sources)
  file(MAKE_DIRECTORY ${out})
  add_custom_command(OUTPUT ${sources}
    COMMAND ${protoc} --descriptor_set_in=${set} --cpp_out=${out} ${files}
    VERBATIM)
  dynpb_add_libprotobuf_objects(${program} ${sources})
  target_include_directories(${program}_libprotobuf PRIVATE ${out})
endfunction()
