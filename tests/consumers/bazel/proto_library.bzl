"""Stands in for `proto_library`, which builds protoc, with the system's protoc."""

_Sources = provider("The .proto files of a library and its imports.", fields = ["files"])

def _proto_library(ctx):
    sources = depset(ctx.files.srcs, transitive = [dep[_Sources].files for dep in ctx.attr.deps])
    output = ctx.actions.declare_file(ctx.label.name + "-descriptor-set.proto.bin")
    ctx.actions.run_shell(
        command = 'protoc "$@"',
        arguments = ["-o", output.path] + [source.path for source in ctx.files.srcs],
        inputs = sources,
        outputs = [output],
        use_default_shell_env = True,
    )
    return [_Sources(files = sources), DefaultInfo(files = depset([output]))]

proto_library = rule(_proto_library, attrs = {
    "deps": attr.label_list(),
    "srcs": attr.label_list(allow_files = True),
})
