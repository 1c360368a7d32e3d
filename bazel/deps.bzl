"""Declares dynpb's dependencies for a WORKSPACE. See docs/linking.md."""

load(":optional_deps.bzl", "CLI11", "ZLIB")
load(":repositories.bzl", "alias_repository", "system_repository")

# Abseil's public targets, by package. pkg-config calls each one `absl_<name>`.
_ABSEIL = {
    "algorithm": ["algorithm"],
    "base": ["base", "config", "core_headers", "dynamic_annotations"],
    "cleanup": ["cleanup"],
    "container": [
        "btree",
        "fixed_array",
        "flat_hash_map",
        "flat_hash_set",
        "inlined_vector",
        "node_hash_map",
        "node_hash_set",
    ],
    "functional": ["any_invocable", "bind_front", "function_ref"],
    "hash": ["hash"],
    "memory": ["memory"],
    "numeric": ["bits", "int128"],
    "status": ["status", "statusor"],
    "strings": ["cord", "str_format", "strings"],
    "synchronization": ["synchronization"],
    "time": ["time"],
    "types": ["optional", "span", "variant"],
}

def _abseil_modules():
    modules = {
        "absl/algorithm:container": "absl_algorithm_container",
        "absl/meta:type_traits": "absl_type_traits",
        "absl/random:random": "absl_random_random",
    }
    for package, names in _ABSEIL.items():
        for name in names:
            modules["absl/%s:%s" % (package, name)] = "absl_" + name
    return modules

def _provide(name, other_names, **system):
    """Makes `@name` the consumer's own copy if there is one, else the system's."""
    if native.existing_rule(name):
        return
    for other in other_names:
        if native.existing_rule(other):
            alias_repository(name = name, actual = other, targets = system["modules"].keys())
            return
    system_repository(name = name, **system)

def dynpb_deps():
    """Declares each repository that dynpb needs and the caller has not declared.

    Call it after everything else that may declare Abseil. A repository is
    looked at only when a target needs it, so `@dynpb` takes Abseil alone.
    """
    _provide("abseil-cpp", ["com_google_absl"], debian_package = "libabsl-dev", modules = _abseil_modules())
    _provide("cli11", ["com_github_cliutils_cli11"], **CLI11)
    _provide("zlib", ["net_zlib", "com_github_madler_zlib"], **ZLIB)
    _provide("googletest", ["com_google_googletest"], debian_package = "libgmock-dev", modules = {
        ":gtest": "gmock",
        ":gtest_main": "gmock_main",
    })

    # dynpb doesn't use it, but a caller's own targets may rely on this name.
    _provide("simdjson", ["com_github_simdjson_simdjson"], debian_package = "libsimdjson-dev", modules = {":simdjson": "simdjson"})
