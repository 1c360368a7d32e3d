"""Gives a program the descriptor sets of a `proto_library`. See docs/linking.md."""

# `ProtoInfo` has these too, but since Bazel 9 only the protobuf module has
# `ProtoInfo`, and dynpb must not depend on that.
_Sets = provider("The sets of a proto_library and its imports.", fields = ["files"])

def _collect(target, ctx):
    imports = getattr(ctx.rule.attr, "deps", []) + getattr(ctx.rule.attr, "exports", [])
    return _Sets(files = depset(
        transitive = [target[DefaultInfo].files] + [dep[_Sets].files for dep in imports],
    ))

_collect_sets = aspect(_collect, attr_aspects = ["deps", "exports"])

def _descriptor_sets(ctx):
    sets = ctx.attr.proto[_Sets].files
    return DefaultInfo(files = sets, runfiles = ctx.runfiles(transitive_files = sets))

descriptor_sets = rule(
    doc = "The descriptor set of the proto_library `proto`, and those of all that it imports.",
    implementation = _descriptor_sets,
    attrs = {"proto": attr.label(mandatory = True, aspects = [_collect_sets])},
)
