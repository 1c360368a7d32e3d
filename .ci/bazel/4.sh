#!/usr/bin/env bash
# Runs Debian 12's Bazel 4 without a network: the repositories that it would
# download are replaced by local ones. Consumers need none of this.
#
#   .ci/bazel/4.sh test //...
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

# Debian's own bazelrc turns on pages of sandbox tracing.
quiet=()
[[ $1 == query ]] || quiet=(--nosandbox_debug)

exec bazel --batch ${DYNPB_BAZEL_ROOT:+--output_user_root="$DYNPB_BAZEL_ROOT"} "$1" \
  --override_repository=rules_cc="$here/rules_cc" \
  --override_repository=rules_java=/usr/share/bazel/rules/java \
  --override_repository=remote_coverage_tools="$here/coverage_tools" \
  "${quiet[@]}" "${@:2}"
