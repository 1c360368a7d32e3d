#!/usr/bin/env bash
# Installs what is needed, builds the nginx module, starts nginx before a sample
# gRPC server on 127.0.0.1, and makes a few calls.
#
#   scripts/nginx_demo.sh           stops both after the calls
#   scripts/nginx_demo.sh --serve   keeps them running until Ctrl-C
#
# PORT (8080) and BACKEND_PORT (50051) choose the ports, and BUILD the folder.
set -euo pipefail
cd "$(dirname "$0")/.."
port=${PORT:-8080}
backend_port=${BACKEND_PORT:-50051}
build=$(realpath --canonicalize-missing "${BUILD:-build}")
PATH=$PATH:/usr/sbin

if (($# > 1)) || [[ ${1:---serve} != --serve ]]; then
  echo "usage: $0 [--serve]" >&2
  exit 2
fi

listens() { (: <"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }
if listens "$port" || listens "$backend_port"; then
  echo "Port $port or $backend_port is in use. Set PORT or BACKEND_PORT." >&2
  exit 1
fi

scripts/install_packages.sh build nginx
# A build that is there keeps its settings.
first_time=()
[[ -e $build/CMakeCache.txt ]] || first_time=(-G Ninja -DDYNPB_BUILD_TESTS=OFF)
cmake -S . -B "$build" "${first_time[@]}"
cmake --build "$build" --parallel "$(nproc)" --target ngx_http_dynpb_module

folder=$build/nginx_demo
mkdir -p "$folder"
cat >"$folder/nginx.conf" <<EOF
load_module "$build/ngx_http_dynpb_module.so";
events {}
http {
  server {
    listen 127.0.0.1:$port;
    location / {
      dynpb_import_path "$PWD/examples/gateway";
      dynpb_schema library.proto;
      dynpb_services library.Library;
      grpc_pass grpc://127.0.0.1:$backend_port;
    }
  }

  # So that it needs no root, and leaves the system's nginx alone.
  access_log off;
  client_body_temp_path temp;
  fastcgi_temp_path temp;
  proxy_temp_path temp;
  scgi_temp_path temp;
  uwsgi_temp_path temp;
}
EOF

servers=()
trap 'kill "${servers[@]}" 2>/dev/null || true; wait' EXIT

# start PORT COMMAND... returns once the server listens.
start() {
  "${@:2}" &
  servers+=($!)
  until listens "$1"; do
    kill -0 $! 2>/dev/null || exit 1
    sleep 0.1
  done
}
start "$backend_port" \
  examples/gateway/test/run.sh "$build/examples/gateway/test" backend.js "$backend_port"
start "$port" nginx -p "$folder/" -c nginx.conf -e stderr -g 'daemon off; pid nginx.pid;'

# call TITLE HTTP_STATUS PATH CURL_FLAG...
call() {
  local url=http://127.0.0.1:$port$3 reply
  printf '\n# %s\n$ curl' "$1"
  printf " '%s'" "$url" "${@:4}"
  reply=$(curl --silent --show-error --noproxy '*' --write-out '%{http_code}' "$url" "${@:4}")
  printf '\n%s\n' "${reply%???}"
  [[ $reply == *"$2" ]]
}
call "REST, by the schema's google.api.http rules" 200 /v1/shelves/1/books/2
call "A PATCH gets its field mask from the body" 200 /v1/shelves/1/books/2 \
  -XPATCH -d'{"title": "Odes"}'
call "A stream, as server-sent events" 200 '/v1/shelves/1/books?pageSize=2' \
  -H'Accept: text/event-stream'
call "Connect" 200 /library.Library/CreateBook \
  -H'Connect-Protocol-Version: 1' --json '{"title": "Odes", "genre": "POETRY"}'
call "A mistake, which never reaches the back end" 400 /v1/shelves/1/books/2 \
  -XPATCH -d'{"titel": "Odes"}'
call "An error from the back end, with its details" 404 /v1/shelves/fail/books/5

printf '\nThe configuration is %s.\n' "$folder/nginx.conf"
if (($# == 1)); then
  echo "Serving on http://127.0.0.1:$port until Ctrl-C."
  wait
fi
