#!/usr/bin/env bash
# The compiler of CI's Bazel builds: clang, with a precompiled header of the
# system's headers, which makes it three times as fast. $DYNPB_PCH_DIR keeps one
# for each set of flags.
set -euo pipefail

flags=()
source=
for argument in "$@"; do
  case $argument in
    *.cc) source=$argument ;;
    -frandom-seed=*) ;;
    -f* | -std=* | -O* | -U* | -DGTEST_*) flags+=("$argument") ;;
  esac
done
[[ -n $source && -n ${DYNPB_PCH_DIR:-} ]] || exec clang "$@"

headers=(algorithm functional memory string vector immintrin.h absl/status/statusor.h
  absl/container/flat_hash_{map,set}.h absl/strings/str_{cat,format}.h absl/time/time.h)
[[ $source != *tests/* ]] || headers+=(gmock/gmock.h)
base=$DYNPB_PCH_DIR/$(cksum <<<"${flags[*]} ${headers[*]}" | tr -d ' ')
{
  flock 9
  if [[ ! -e $base.pch ]]; then
    printf '#include <%s>\n' "${headers[@]}" >"$base.h"
    clang "${flags[@]}" -fpch-instantiate-templates -xc++-header "$base.h" -o "$base.pch"
  fi
} 9>"$base.lock"
clang -include-pch "$base.pch" "$@"

# Bazel would take the header for an input that no target declares.
while (($# > 1)); do
  [[ $1 != -MF ]] || sed -i "s|$DYNPB_PCH_DIR/[^ ]*||g" "$2"
  shift
done
