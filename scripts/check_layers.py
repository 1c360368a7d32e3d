#!/usr/bin/env python3
"""Checks that each file includes only what its layer may, and that no folder is crowded.

A layer is a folder of src/, with any folders below it that are not layers
themselves. A public header belongs to a layer too, and includes nothing from src/.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Layer:
    may_include: str  # Layers. What those may include is allowed too.
    headers: str = ""  # Its public headers, in include/dynpb/, without ".h".
    libraries: str = ""  # A pattern for the foreign headers that only it may include.
    public_only: bool = False  # It sees other layers as any user of the library does.


LAYERS = {
    "base": Layer("", "limits version"),
    "wire": Layer("base", "wire"),
    "descriptor": Layer("wire", "descriptor internal/descriptor_data internal/lazy"),
    "descriptor_set": Layer("descriptor"),
    "linker": Layer("descriptor"),
    "message": Layer("descriptor", "internal/block"),
    "codec": Layer("message", "binary_options"),
    "reflection": Layer(
        "codec",
        "any any_type_finder compare compiled_path dynamic_message field_key internal/field_accessor"
        " internal/index_iterator list map message_ref message_view typed_field value view_or well_known",
    ),
    "text": Layer("reflection", "diff text_format"),
    "protoscope": Layer("reflection", "protoscope"),
    "compiler": Layer("text linker descriptor_set", "descriptor_set generated load_schema options"),
    "json/scan": Layer("reflection", "json"),
    "json/parse": Layer("json/scan"),
    "json/print": Layer("json/scan"),
    "json/transcode": Layer("json/parse json/print"),
    "gateway/framing": Layer("wire", "framing", libraries=r"zlib\.h"),
    "gateway/fields": Layer("compiler", "field_mask field_selection schema_registry"),
    "gateway/routes": Layer("json/transcode gateway/fields", "http_routes http_status"),
    "gateway/call": Layer("gateway/routes gateway/framing", "gateway reflection_client"),
    "c": Layer("gateway/call", "c", public_only=True),
    "nginx": Layer("gateway/call", libraries="ngx_.*", public_only=True),
    "cli/io": Layer("gateway/call protoscope"),
    "cli/proto_source": Layer("compiler"),
    "cli": Layer("cli/io cli/proto_source", libraries="CLI/.*"),
}

MOST_FILES = 30
SOURCE_SUFFIXES = (".c", ".cc", ".h", ".inc")
FORBIDDEN = re.compile(r"(google|grpc\w*|upb|gtest|gmock|tests|examples)/|.*\.\./")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)')


def layer_of(path: str) -> str | None:
    """Takes a path as it is written in an #include."""
    if path.startswith("dynpb/"):
        header = path.removeprefix("dynpb/").removesuffix(".h")
        return next((name for name, layer in LAYERS.items() if header in layer.headers.split()), None)
    around = [name for name in LAYERS if path.startswith(f"src/{name}/")]
    return max(around, key=len) if around else None


@cache
def visible_from(name: str) -> frozenset[str]:
    return frozenset({name}).union(*map(visible_from, LAYERS[name].may_include.split()))


def may_include(path: str, name: str, included: str) -> bool:
    if FORBIDDEN.match(included):
        return False
    if not included.startswith(("src/", "dynpb/")):
        return all(other == name or not re.fullmatch(layer.libraries, included) for other, layer in LAYERS.items())
    other = layer_of(included)
    if included.startswith("src/") and (path.startswith("dynpb/") or (LAYERS[name].public_only and other != name)):
        return False
    return other in visible_from(name)


def faults(root: Path) -> Iterator[str]:
    files = sorted(f for top in ("src", "include") for f in (root / top).rglob("*") if f.is_file())
    for folder, count in Counter(file.parent.relative_to(root) for file in files).items():
        if folder.parts[0] == "src" and count > MOST_FILES:
            yield f"{folder}: has {count} files; split it into folders of at most {MOST_FILES}"
    for file in (file for file in files if file.suffix in SOURCE_SUFFIXES):
        shown = file.relative_to(root).as_posix()
        path = shown.removeprefix("include/")
        name = layer_of(path)
        if name is None:
            yield f"{shown}: is in no layer; list it in scripts/check_layers.py and BUILD.bazel"
            continue
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), start=1):
            match = INCLUDE.match(line)
            if match and not may_include(path, name, match[1]):
                yield f"{shown}:{number}: the {name} layer may not include {match[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent)) or None)
