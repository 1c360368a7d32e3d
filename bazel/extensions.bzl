"""Declares what only some of dynpb's targets need, for a MODULE.bazel.

A `bazel_dep` would take part in the choice of versions for every consumer. A
repository of an extension is looked at only when a target needs it.
"""

load(":optional_deps.bzl", "CLI11", "ZLIB")
load(":repositories.bzl", "system_repository")

def _optional_deps(_ctx):
    system_repository(name = "cli11", **CLI11)
    system_repository(name = "zlib", **ZLIB)

optional_deps = module_extension(implementation = _optional_deps)
