#!/bin/sh
# Runs the end-to-end tests: run.sh GATEWAY DYNPB WORK_FOLDER
#
# The first run installs the backend's npm packages in WORK_FOLDER. Where that
# cannot be done the tests are skipped, or fail if CI is set.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
gateway=$1
dynpb=$2
work=$3

install_packages() {
  cmp -s "$here/package-lock.json" "$work/installed.json" && return
  mkdir -p "$work" &&
    cp "$here/package.json" "$here/package-lock.json" "$work" &&
    (cd "$work" && npm ci --ignore-scripts --no-audit --no-fund \
      --fetch-retries=0 --fetch-timeout=30000) &&
    cp "$here/package-lock.json" "$work/installed.json"
}

if ! install_packages; then
  echo "The end-to-end tests need Node.js 18 or later, and npm's packages." >&2
  [ -n "${CI:-}" ] && exit 1
  exit 77
fi

GATEWAY=$gateway DYNPB=$dynpb NODE_PATH=$work/node_modules \
  exec node "$here/gateway_test.js"
