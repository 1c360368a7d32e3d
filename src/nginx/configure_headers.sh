#!/usr/bin/env bash
# Writes nginx's generated headers to FOLDER/objs.
#
#   configure_headers.sh NGINX_SOURCE FOLDER
set -euo pipefail
source=$1
folder=$2

# Debian's nginx-dev says how its nginx was configured.
NGX_CONF_FLAGS=(--with-compat)
# shellcheck source=/dev/null
[[ ! -f $source/conf_flags ]] || . "$source/conf_flags"

mkdir -p "$folder"
cd "$folder"
ln -sfn "$source/auto" auto
ln -sfn "$source/src" src
sh "$source/configure" "${NGX_CONF_FLAGS[@]}" >configure.log 2>&1 || {
  cat configure.log >&2
  rm -rf objs
  exit 1
}
