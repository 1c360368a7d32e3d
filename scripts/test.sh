#!/usr/bin/env bash
# Installs what is needed, builds everything in build/, and runs the tests.
# Arguments go to CMake.
#
# The example gateway's tests need gRPC and Node.js, and are run apart:
# `.ci/run gateway`.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_packages.sh build test
cmake -S . -B build -G Ninja -DDYNPB_BUILD_TESTS=ON "$@"
cmake --build build --parallel "$(nproc)"
ctest --test-dir build --parallel "$(nproc)" --output-on-failure \
  --no-tests=error --label-exclude gateway
