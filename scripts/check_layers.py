#!/usr/bin/env python3
"""Checks that each file includes only its own layer and those before it.

A public header belongs to a layer too, and includes nothing from src/.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The folders of src/, lowest first, each with its headers in include/dynpb/.
LAYERS: dict[str, list[str]] = {
    "wire": ["limits.h", "version.h", "wire.h"],
    "descriptor": ["descriptor.h", "internal/descriptor_data.h", "internal/lazy.h"],
    "message": [
        "binary_options.h",
        "dynamic_message.h",
        "field_key.h",
        "internal/block.h",
        "internal/index_iterator.h",
        "list.h",
        "map.h",
        "message_ref.h",
        "message_view.h",
        "typed_field.h",
        "value.h",
    ],
    "codec": [],
    "text": ["text_format.h"],
    "json": ["json.h"],
    "compiler": ["load_schema.h"],
    "protoscope": ["protoscope.h"],
    "api": ["any.h", "descriptor_set.h", "options.h"],
    "gateway": [
        "field_mask.h",
        "field_selection.h",
        "framing.h",
        "http_routes.h",
        "http_status.h",
        "schema_registry.h",
    ],
    "cli": [],
}

# What the `dynpb` library must do without, and who may include it.
RESTRICTED = {"json": ["json", "gateway", "cli"], "simdjson": ["json"], "CLI": ["cli"]}
SOURCE_SUFFIXES = (".cc", ".h", ".inc")
FOREIGN = re.compile(r"(google|grpc\w*|upb|gtest|gmock|tests|examples)/")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)')


def layer_of(path: str) -> str | None:
    """Takes a path as it is written in an #include."""
    top, _, rest = path.partition("/")
    if top == "src":
        folder = rest.partition("/")[0]
        return folder if folder in LAYERS else None
    if top == "dynpb":
        return next((layer for layer, headers in LAYERS.items() if rest in headers), None)
    return None


def may_include(path: str, layer: str, included: str) -> bool:
    if FOREIGN.match(included) or ".." in included:
        return False
    if path.startswith("dynpb/") and included.startswith("src/"):
        return False
    other = layer_of(included)
    owner = other or re.split(r"[/.]", included)[0]
    if owner in RESTRICTED and layer not in RESTRICTED[owner]:
        return False
    order = list(LAYERS)
    return other is None or order.index(other) <= order.index(layer)


def faults(root: Path) -> Iterator[str]:
    for file in sorted(f for top in ("src", "include") for f in (root / top).rglob("*") if f.suffix in SOURCE_SUFFIXES):
        name = file.relative_to(root).as_posix()
        path = name.removeprefix("include/")
        layer = layer_of(path)
        if layer is None:
            yield f"{name}: is in no layer; list it in scripts/check_layers.py and BUILD.bazel"
            continue
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), start=1):
            match = INCLUDE.match(line)
            if match and not may_include(path, layer, match[1]):
                yield f"{name}:{number}: the {layer} layer may not include {match[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent)) or None)
