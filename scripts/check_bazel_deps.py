#!/usr/bin/env python3
"""Checks that each Bazel target's `deps` cover its includes.

    bazel query --output=xml 'kind("cc_.* rule", //...)' | scripts/check_bazel_deps.py

With system packages every header is on the compiler's path, so a missing entry
would otherwise fail only for a consumer that builds Abseil from source.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

# The first pattern that matches a header gives its upstream target.
EXTERNAL_TARGETS = {
    r"absl/base/(attributes|const_init|macros|optimization|thread_annotations)\.h": "absl/base:core_headers",
    r"absl/base/(call_once|casts)\.h": "absl/base:base",
    r"absl/container/btree_.*": "absl/container:btree",
    r"absl/strings/cord.*": "absl/strings:cord",
    r"absl/strings/str_format\.h": "absl/strings:str_format",
    r"absl/(random|strings|synchronization|time)/.*": r"absl/\1:\1",
    r"absl/(\w+)/(\w+)\.h": r"absl/\1:\2",
    r"zlib\.h": "@zlib//:zlib",
    r"CLI/.*": "@cli11//:cli11",
    r"(gtest|gmock)/.*": "@googletest//:gtest",
}
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)


@dataclass
class Target:
    label: str
    srcs: list[str]
    hdrs: list[str]
    deps: list[str]


def read_targets(query: ElementTree.Element) -> Iterator[Target]:
    for rule in query.iter("rule"):
        srcs, hdrs, deps = (
            [label.attrib["value"] for label in rule.findall(f"list[@name='{name}']/label")]
            for name in ("srcs", "hdrs", "deps")
        )
        yield Target(rule.attrib["name"], [path_of(s) for s in srcs], [path_of(h) for h in hdrs], deps)


def path_of(label: str) -> str:
    return label.replace(":", "/").lstrip("/")


def external_target(header: str) -> str | None:
    for pattern, template in EXTERNAL_TARGETS.items():
        if match := re.fullmatch(pattern, header):
            label = match.expand(template)
            return label if label.startswith("@") else "@abseil-cpp//" + label
    return None


def faults(root: Path, targets: list[Target]) -> Iterator[str]:
    exports = {target.label: target.hdrs for target in targets}
    for target in targets:
        own = target.srcs + target.hdrs
        visible = {*own, *(header for dep in target.deps for header in exports.get(dep, []))}
        # A generated file is not in the checkout, and includes nothing.
        for file in (file for file in own if (root / file).exists()):
            for header in INCLUDE.findall((root / file).read_text(encoding="utf-8")):
                needed = external_target(header)
                if needed and needed not in target.deps:
                    yield f"{target.label} needs {needed} in its deps"
                is_ours = header.startswith(("dynpb/", "src/", "tests/"))
                if is_ours and not {header, "include/" + header} & visible:
                    yield f"{target.label} has no dep that exports {header}"


def main() -> None:
    targets = list(read_targets(ElementTree.parse(sys.stdin).getroot()))
    if not targets:
        sys.exit("the query found no targets")
    found = set(faults(Path(__file__).resolve().parent.parent, targets))
    sys.exit("\n".join(sorted(found)) or None)


if __name__ == "__main__":
    main()
