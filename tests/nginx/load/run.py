#!/usr/bin/env python3
"""Compares the nginx module with plain gRPC pass-through and with grpc-gateway.

Each call sends a message and gets it back. The figures are the proxy's own CPU time
for a call, and the 99th percentile of latency with 16 calls under way, as medians of
the rounds. All servers listen on 127.0.0.1.
"""

import argparse
import csv
import http.client
import json
import os
import re
import shutil
import socket
import statistics
import string
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
MESSAGES = 4  # h2load sends one body, so each message gets an h2load of its own.
CONNECTIONS = 4  # For each message.
LEAST_CALLS = 128

SERVICE = """syntax = "proto3";
package bench;
option go_package = "service";
option optimize_for = LITE_RUNTIME;  // No other file may import one that has this.
{imports}
service Bench {{
  rpc Echo(.{type}) returns (.{type}) {{ option (google.api.http) = {{ post: "/echo" body: "*" }}; }}
}}
"""

# Where Debian's Go runtime has the well-known types.
GO_TYPES = {
    f"google/protobuf/{name}.proto": f"github.com/golang/protobuf/ptypes/{name}"
    for name in ("any", "duration", "empty", "struct", "timestamp", "wrappers")
}


@dataclass(frozen=True)
class Contender:
    name: str
    pid: int
    port: int
    is_grpc: bool = False
    is_http1: bool = False


@dataclass(frozen=True)
class Sample:
    cpu_us: float
    backend_cpu_us: float
    p99_ms: float


def output(*command: str | Path, stdin: bytes = b"") -> bytes:
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def read_delimited(data: bytes) -> Iterator[bytes]:
    at = 0
    while at < len(data):
        size = shift = 0
        while data[at] & 0x80:
            size |= (data[at] & 0x7F) << shift
            at, shift = at + 1, shift + 7
        size |= data[at] << shift
        yield data[at + 1 : at + 1 + size]
        at += 1 + size


def choose_messages(messages: list[bytes], size: int) -> list[bytes]:
    """The first that are within 5% of `size`. If there are too few, neighbours are merged."""
    least, most = 0.95 * size, 1.05 * size
    chosen = [message for message in messages if least <= len(message) <= most]
    batch = b""
    for message in messages:
        if len(batch) + len(message) <= most:
            batch += message
        if len(batch) >= least:
            chosen.append(batch)
            batch = b""
    if len(chosen) < MESSAGES:
        sys.exit(f"there are not {MESSAGES} messages of {size} bytes")
    return chosen[:MESSAGES]


def build_peer(work: Path, files: list[str]) -> None:
    """Generates a Go package for each file, and builds work/gateway."""
    own = [file for file in files if not file.startswith("google/protobuf/")]
    packages = {file: f"bench/file{i}" for i, file in enumerate(own)} | {"service.proto": "bench/service"}
    flags = "paths=source_relative," + ",".join(f"M{file}={package}" for file, package in (GO_TYPES | packages).items())
    for file, package in packages.items():
        folder = work / "src" / package
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        plugins = [f"--go_out={flags}:{folder}"]
        if file == "service.proto":
            plugins = [f"--go_out=plugins=grpc,{flags}:{folder}", f"--grpc-gateway_out={flags}:{folder}"]
        output("protoc", f"--descriptor_set_in={work}/all.binpb", *plugins, file)
        for generated in list(folder.rglob("*.go")):
            generated.rename(folder / generated.name)
    environment = os.environ | {"GO111MODULE": "off", "GOPATH": f"{work}:/usr/share/gocode", "CGO_ENABLED": "0"}
    subprocess.run(["go", "build", "-o", work / "gateway", HERE / "gateway.go"], env=environment, check=True)


def prepare(work: Path, dynpb: Path, traffic: Path, workload: str, size: int) -> None:
    """Writes the schema, the bodies and the peer to `work`."""
    with (traffic / "workloads.tsv").open(encoding="utf-8") as table:
        type_name = next(row["type"] for row in csv.DictReader(table, delimiter="\t") if row["name"] == workload)
    work.mkdir(parents=True, exist_ok=True)
    schema = shutil.copyfile(traffic / workload / "schema.binpb", work / "schema.binpb")
    as_json = (dynpb, "convert", "--from", "binpb", "--to", "json")
    descriptors = output(*as_json, "-s", "google/protobuf/descriptor.proto", "-t", "google.protobuf.FileDescriptorSet", schema)
    files = [file["name"] for file in json.loads(descriptors)["file"]]
    imports = "\n".join(f'import "{file}";' for file in sorted({*files, "google/api/annotations.proto"}))
    (work / "service.proto").write_text(SERVICE.format(imports=imports, type=type_name), encoding="utf-8")
    output(dynpb, "compile", "--include-imports", "-I", work, "-o", work / "all.binpb", "schema.binpb", "service.proto")
    build_peer(work, files)

    messages = list(read_delimited((traffic / workload / "messages.delimited").read_bytes()))
    for i, message in enumerate(choose_messages(messages, size)):
        (work / f"{i}.grpc").write_bytes(b"\0" + len(message).to_bytes(4, "big") + message)
        value = json.loads(output(*as_json, "-s", schema, "-t", type_name, stdin=message))
        (work / f"{i}.json").write_text(json.dumps(value, separators=(",", ":"), ensure_ascii=False), encoding="utf-8")


def free_ports(names: list[str]) -> dict[str, int]:
    with ExitStack() as stack:
        ports = {name: stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for name in names}
    return ports


def serve(stack: ExitStack, port: int, *command: str | Path) -> int:
    """Starts a server that `stack` stops. Returns its process id once it listens."""
    server = stack.enter_context(subprocess.Popen(command, env=os.environ | {"GOMAXPROCS": "1"}))
    stack.callback(server.terminate)
    while server.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return server.pid
        time.sleep(0.02)
    sys.exit(f"{command[0]} did not start")


def serve_nginx(stack: ExitStack, work: Path, name: str, port: int, values: dict[str, object]) -> int:
    common = "access_log off; keepalive_requests 100000000;"
    common += "".join(f" {kind}_temp_path temp;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    template = string.Template((HERE / name).read_text(encoding="utf-8"))
    (work / name).write_text(template.substitute(values, common=common), encoding="utf-8")
    main = f"daemon off; master_process off; pid {name}.pid;"
    return serve(stack, port, "/usr/sbin/nginx", "-p", f"{work}/", "-c", name, "-e", "stderr", "-g", main)


def check_echo(contender: Contender, body: bytes, exact: bool) -> None:
    connection = http.client.HTTPConnection("127.0.0.1", contender.port, timeout=10)
    connection.request("POST", "/echo", body, {"content-type": "application/json"})
    reply = connection.getresponse().read()
    connection.close()
    # grpc-gateway writes the fields' own names, so only the values compare.
    sent, received = (sorted(re.findall(r':"[^"]*"', json.dumps(json.loads(text), separators=(",", ":")))) for text in (body, reply))
    if sent != received or (exact and json.loads(body) != json.loads(reply)):
        sys.exit(f"{contender.name} did not send the message back: {reply[:200]!r}")


def cpu_us(pid: int) -> float:
    return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1000


def measure(work: Path, contender: Contender, backend: int, calls: int) -> Sample:
    """A run of a fixed time would charge the calls that it cuts off to the others."""
    flags = ["--h1"] if contender.is_http1 else []
    if contender.is_grpc:
        suffix, path = "grpc", "bench.Bench/Echo"
        flags += ["-H", "content-type: application/grpc", "-H", "te: trailers"]
    else:
        suffix, path = "json", "echo"
        flags += ["-H", "content-type: application/json"]
    flags += [f"-c{CONNECTIONS}", f"-n{calls // MESSAGES}", f"http://127.0.0.1:{contender.port}/{path}"]
    logs = [work / f"{i}.log" for i in range(MESSAGES)]
    for log in logs:
        log.unlink(missing_ok=True)

    before = cpu_us(contender.pid), cpu_us(backend)
    clients = [
        subprocess.Popen(["h2load", f"--log-file={log}", "-d", log.with_suffix(f".{suffix}"), *flags], stdout=subprocess.DEVNULL)
        for log in logs
    ]
    failed = [client.wait() for client in clients]
    after = cpu_us(contender.pid), cpu_us(backend)

    rows = [line.split() for log in logs for line in log.read_text().splitlines()]
    if any(failed) or len(rows) != calls // MESSAGES * MESSAGES or any(row[1] != "200" for row in rows):
        sys.exit(f"calls through {contender.name} failed")
    latencies = sorted(int(row[2]) for row in rows)
    return Sample((after[0] - before[0]) / len(rows), (after[1] - before[1]) / len(rows), latencies[len(rows) * 99 // 100] / 1000)


def race(work: Path, module: Path, rounds: int, milliseconds: int) -> dict[str, list[Sample]]:
    ports = free_ports(["backend", "plain", "http2", "http1", "peer"])
    values: dict[str, object] = {**ports, "module": module}
    with ExitStack() as stack:
        backend = serve_nginx(stack, work, "backend.conf", ports["backend"], values)
        proxy = serve_nginx(stack, work, "proxy.conf", ports["plain"], values)
        peer = serve(stack, ports["peer"], work / "gateway", *(f"127.0.0.1:{ports[name]}" for name in ("peer", "backend")))
        contenders = [
            Contender("plain gRPC, HTTP/2", proxy, ports["plain"], is_grpc=True),
            Contender("dynpb JSON, HTTP/2", proxy, ports["http2"]),
            Contender("dynpb JSON, HTTP/1.1", proxy, ports["http1"], is_http1=True),
            Contender("grpc-gateway 1.x JSON, HTTP/1.1", peer, ports["peer"], is_http1=True),
        ]
        calls: dict[str, int] = {}
        for contender in contenders:
            if contender.is_http1:
                check_echo(contender, (work / "0.json").read_bytes(), exact=contender.pid == proxy)
            warm_up = measure(work, contender, backend, LEAST_CALLS)
            calls[contender.name] = max(LEAST_CALLS, int(milliseconds * 1000 / warm_up.cpu_us))
        samples: dict[str, list[Sample]] = {contender.name: [] for contender in contenders}
        for _ in range(rounds):
            for contender in contenders:
                samples[contender.name].append(measure(work, contender, backend, calls[contender.name]))
    return samples


def report(work: Path, samples: dict[str, list[Sample]]) -> None:
    binary, text = (statistics.mean(file.stat().st_size for file in work.glob(f"?.{kind}")) for kind in ("grpc", "json"))
    print(f"\n{work.name}: {binary - 5:.0f} bytes, {text:.0f} as JSON\n")
    print("| Proxy | CPU µs a call | Calls a CPU second | Of plain gRPC | Of grpc-gateway | p99 ms | Back end's µs |")
    print("| --- |" + " ---: |" * 6)
    costs = [statistics.median(sample.cpu_us for sample in rounds) for rounds in samples.values()]
    for (name, rounds), cost in zip(samples.items(), costs):
        p99 = statistics.median(sample.p99_ms for sample in rounds)
        backend = statistics.median(sample.backend_cpu_us for sample in rounds)
        print(f"| {name} | {cost:.0f} | {1e6 / cost:,.0f} | {costs[0] / cost:.2f} | {costs[-1] / cost:.1f} | {p99:.1f} | {backend:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a Release build with the module and the command")
    parser.add_argument("traffic", type=Path, help="a folder of workloads, with workloads.tsv")
    parser.add_argument("cases", nargs="*", default=["zipkin_spans:130", "otlp_traces:20000"], metavar="WORKLOAD:BYTES")
    parser.add_argument("--rounds", type=int, default=3, help="0 only builds the peer")
    parser.add_argument("--milliseconds", type=int, default=500, help="of each proxy's CPU time in a round, roughly")
    arguments = parser.parse_args()
    build: Path = arguments.build.resolve()
    for case in arguments.cases:
        workload, size = case.split(":")
        work = build / "nginx_load" / workload
        prepare(work, build / "dynpb", arguments.traffic, workload, int(size))
        if arguments.rounds > 0:
            report(work, race(work, build / "ngx_http_dynpb_module.so", arguments.rounds, arguments.milliseconds))


if __name__ == "__main__":
    main()
