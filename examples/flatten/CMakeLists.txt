# Part of dynpb's own build, or, once copied, a project that finds an installed
# dynpb.

cmake_minimum_required(VERSION 3.21)
project(flatten LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(dynpb CONFIG REQUIRED)
  enable_testing()
endif()

add_executable(flatten flatten.cc)
target_compile_options(flatten PRIVATE
  -Wall -Wextra $<$<BOOL:${DYNPB_WERROR}>:-Werror>)
target_link_libraries(flatten PRIVATE dynpb::gateway)

# The dynpb command makes the stream.
if(TARGET dynpb_command)
  set(command $<TARGET_FILE:dynpb_command>)
else()
  find_program(command dynpb NO_CACHE)
endif()
if(command)
  add_test(NAME example_flatten
    COMMAND sh -c "\"$1\" convert -s sale.proto -t shop.Sale sales.jsonl \
        --from json --from-stream lines --to binpb --to-stream delimited |
      \"$0\" sale.proto shop.Sale | diff -u expected.csv -"
      $<TARGET_FILE:flatten> ${command}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endif()
