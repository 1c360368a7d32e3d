#!/usr/bin/env bash
# Installs the Debian 12 packages of each named group, as root or through sudo.
# It does nothing if they are there already.
#
#   scripts/install_packages.sh build|test|bench|gateway|nginx|nginx_test|nginx_load|ci...
set -euo pipefail

# Node.js often comes from elsewhere, and then conflicts with Debian's.
node=()
command -v npm >/dev/null || node=(nodejs npm ca-certificates)

packages=()
for group in "$@"; do
  case $group in
    build) packages+=(g++ cmake ninja-build libabsl-dev libcli11-dev zlib1g-dev) ;;
    test) packages+=(libgtest-dev libgmock-dev valgrind) ;;
    bench) packages+=(libbenchmark-dev libprotobuf-dev protobuf-compiler) ;;
    gateway) packages+=(pkgconf libcpp-httplib-dev libgrpc++-dev "${node[@]}") ;;
    nginx) packages+=(nginx nginx-dev curl "${node[@]}") ;;
    nginx_test) packages+=(libnginx-mod-http-lua chromium) ;;
    nginx_load)
      packages+=(libnginx-mod-http-lua nghttp2-client python3 protobuf-compiler golang-go
        protoc-gen-go-1-3 golang-grpc-gateway golang-github-grpc-ecosystem-grpc-gateway-dev)
      ;;
    ci)
      packages+=(clang libclang-rt-dev llvm clang-format clang-tidy shellcheck
        python3 mypy git pkgconf dpkg-dev file bazel-bootstrap bazel-rules-java)
      ;;
    *)
      echo "usage: $0 build|test|bench|gateway|nginx|nginx_test|nginx_load|ci..." >&2
      exit 2
      ;;
  esac
done

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian. Assuming the equivalents of: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) || true
  [[ $status == installed* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}"
