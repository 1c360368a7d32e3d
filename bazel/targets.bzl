"""How dynpb's own targets are declared. cmake/targets.cmake is its twin."""

load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

WARNINGS = ["-Wall", "-Wextra"]

# The parts of Abseil that dynpb's sources include.
ABSEIL = ["@abseil-cpp//absl/" + target for target in [
    "algorithm:container",
    "base",
    "base:config",
    "base:core_headers",
    "cleanup",
    "container:flat_hash_map",
    "container:flat_hash_set",
    "container:inlined_vector",
    "container:node_hash_map",
    "functional:function_ref",
    "hash",
    "numeric:bits",
    "numeric:int128",
    "status",
    "status:statusor",
    "strings",
    "strings:cord",
    "strings:str_format",
    "time",
    "types:span",
]]

def dynpb_library(name, layers, hdrs, deps = [], srcs = []):
    """Declares the public `name`, and `name_internal`, which adds src's headers.

    Args:
      name: The public target.
      layers: The folders of src that it is made of.
      hdrs: Its headers in include.
      deps: What its sources and headers include, beyond Abseil.
      srcs: Generated files that its sources include.
    """
    cc_library(
        name = name + "_internal",
        srcs = srcs + native.glob(["src/%s/**/*.cc" % layer for layer in layers]),
        hdrs = hdrs + native.glob(["src/%s/**/*.h" % layer for layer in layers]),
        copts = WARNINGS + ["-fno-rtti"],
        includes = ["include"],
        visibility = ["//:__subpackages__"],
        deps = ABSEIL + deps,
    )
    cc_library(
        name = name,
        hdrs = hdrs,
        visibility = ["//visibility:public"],
        deps = [":%s_internal" % name] + ABSEIL + deps,
    )

def source_dir():
    """Returns the checkout's root, from the folder in which a test runs."""
    repository = native.repository_name().lstrip("@")
    return "../" + repository if repository else "."

def dynpb_test(name, deps, data = [], local_defines = []):
    """Declares the test program of one folder.

    Args:
      name: The folder's name, followed by "_test".
      deps: What it includes, beyond Abseil, GoogleTest and tests/support.
      data: Files that it reads, beyond the schemas, the docs and its own folder.
      local_defines: Macros for its sources.
    """
    folder = name[:-len("_test")]

    # The rest of tests/support is a library.
    sources = ["*_test.cc"] if folder == "support" else ["**/*.cc", "**/*.h"]
    cc_test(
        name = name,
        srcs = native.glob([folder + "/" + pattern for pattern in sources], allow_empty = True),
        copts = WARNINGS,
        data = data + ["//:test_data"] + native.glob(
            [folder + "/**"],
            allow_empty = True,
            exclude = ["**/*.cc", "**/*.h"],
        ),
        linkstatic = True,
        local_defines = local_defines,
        deps = ABSEIL + deps + [":support", "@googletest//:gtest", "@googletest//:gtest_main"],
    )
