#!/bin/sh
# Runs one file of end-to-end tests: run.sh WORK_FOLDER TEST_FILE [ARGUMENT...]
#
# TEST_FILE is in this folder, or is an absolute path. DYNPB names the dynpb
# command and GATEWAY the example. protocols_test.js says what else it reads.
#
# The first run installs the backend's npm packages in WORK_FOLDER. Where that
# cannot be done the tests are skipped, or fail if CI is set.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
work=$1
case $2 in
  /*) file=$2 ;;
  *) file=$here/$2 ;;
esac
shift 2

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

NODE_PATH=$(cd "$work" && pwd)/node_modules exec node "$file" "$@"
