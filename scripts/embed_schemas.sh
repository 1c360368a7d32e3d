#!/bin/sh
# Writes .proto files as the rows of a C++ table, for
# src/compiler/builtin_files.cc. CMake and Bazel both run it.
#
#   embed_schemas.sh OUTPUT FILE...
#
# A file's import path is what follows the last "schemas/" in its path.
set -eu

output=$1
shift
for file in "$@"; do
  printf '{"%s"sv, R"proto(' "${file##*schemas/}"
  cat "$file"
  printf ')proto"sv},\n'
done >"$output"
