#!/usr/bin/env bash
# Installs what is needed, builds the command as build/dynpb, and decodes the
# example with a schema that the command was never compiled against.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_packages.sh build
cmake -S . -B build -G Ninja -DDYNPB_BUILD_TESTS=OFF
cmake --build build --parallel "$(nproc)" --target dynpb_command

set -x
build/dynpb convert -I schemas -s shop/order.proto -t shop.Order \
  --to txtpb schemas/shop/order.binpb
