workspace(name = "dynpb")

load("//bazel:deps.bzl", "dynpb_deps")

dynpb_deps()
