#!/usr/bin/env bash
# Runs conda-forge's Bazel 7 or 9 with Bzlmod and no network. Each module is
# replaced by a stand-in: Abseil's wraps Debian's packages, and Bazel's own
# dependencies are empty. Any other `bazel_dep` of dynpb's therefore fails.
#
#   .ci/bazel/modules.sh CONDA_PREFIX SCRATCH test //...
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
prefix=$1 out=$2 command=$3
install=$(dirname "$prefix"/share/bazel/install/*/build-label.txt)
options=(--registry="file://$out/registry" --repository_disable_download --lockfile_mode=off)
rm -rf "$out/modules"
mkdir -p "$out/registry" "$out/modules"

# put FILE LINE...: appends to a module's file, whose folder becomes a package.
put() {
  local file=$out/modules/$1
  mkdir -p "${file%/*}"
  touch "${file%/*}/BUILD"
  printf '%s\n' "${@:2}" >>"$file"
}

while read -r name; do
  put "$name/MODULE.bazel" "module(name = '$name')"
  options+=(--override_module="$name=$out/modules/$name")
done < <(
  echo abseil-cpp
  sed -n '/repo_name = None/d; s/^bazel_dep(name = "\([^"]*\)".*/\1/p' "$install/embedded_tools/MODULE.bazel"
)

cp -r --no-preserve=all "$install"/platforms/{BUILD,cpu,host,os} "$out/modules/platforms"
sed -i '/rules_license/d; /^license($/,/^)/d; /default_applicable_licenses/d' "$out/modules/platforms/BUILD"
put platforms/MODULE.bazel "use_repo(use_extension('//host:extension.bzl', 'host_platform'), 'host_platform')"

if (($(cut -d. -f1 "$install/build-label.txt") < 9)); then
  put rules_cc/cc/defs.bzl "$(<"$here/rules_cc/cc/defs.bzl")"
  put rules_java/java/defs.bzl "def java_import(**kwargs):" "    pass"
  options+=(--noenable_workspace)
else
  put rules_cc/cc/defs.bzl "$(<"$here/cc_rules.bzl")"
  put rules_shell/shell/sh_binary.bzl "def sh_binary(name, srcs, **kwargs):" \
    "    native.filegroup(name = name, srcs = srcs)"
fi

put abseil-cpp/MODULE.bazel "bazel_dep(name = 'rules_cc')"
while IFS=: read -r package target; do
  build=abseil-cpp/absl/$package/BUILD
  target=${target:-$package}
  module=absl_${target/#container/algorithm_container}
  [[ -e $out/modules/$build ]] || put "$build" "load('@rules_cc//cc:defs.bzl', 'cc_library')"
  put "$build" "cc_library(name = '$target', visibility = ['//visibility:public']," \
    "    linkopts = [w for w in '$(pkg-config --libs "$module")'.split(' ') if w])"
done < <(sed -n '/^ABSEIL/,/^]]/ s/^    "\(.*\)",/\1/p' "$here/../../bazel/targets.bzl")

# Debian's Bazel 4 installs a bazelrc that later releases cannot read.
JAVA_HOME=$prefix/lib/jvm exec "$prefix/bin/bazel" --batch --nosystem_rc \
  --output_base="$out/output" "$command" "${options[@]}" "${@:4}"
