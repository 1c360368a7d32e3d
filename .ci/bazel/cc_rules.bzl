"""Stands in for rules_cc under Bazel 9, which has no C++ rules of its own.

The compiler is $CC. It runs in the sandbox, so an undeclared header fails.
"""

_Cc = provider("What a dependent needs.", fields = ["headers", "flags", "objects", "linkopts"])

def _merged(ctx, name, own):
    return depset(own, transitive = [getattr(dep[_Cc], name) for dep in ctx.attr.deps])

def _run_compiler(ctx, arguments, inputs, output):
    ctx.actions.run_shell(
        command = '"$CC" "$@"',
        arguments = arguments + ["-o", output.path],
        inputs = inputs,
        outputs = [output],
        use_default_shell_env = True,
    )
    return output

def _compile(ctx):
    flags = ["-D" + define for define in ctx.attr.defines]
    for root in [".", ctx.bin_dir.path]:
        repository = "%s/%s" % (root, ctx.label.workspace_root)
        flags.append("-iquote" + repository)
        flags += ["-I%s/%s/%s" % (repository, ctx.label.package, i) for i in ctx.attr.includes]
    flags = _merged(ctx, "flags", flags)
    headers = _merged(ctx, "headers", ctx.files.hdrs + ctx.files.textual_hdrs + ctx.files.srcs)
    objects = [
        _run_compiler(
            ctx,
            ["-std=c++17", "-fPIC", "-c", source.path] + flags.to_list() + ctx.attr.copts,
            headers,
            ctx.actions.declare_file("%s.objects/%s.o" % (ctx.label.name, source.owner.name)),
        )
        for source in ctx.files.srcs
        if source.extension == "cc"
    ]
    return _Cc(
        headers = headers,
        flags = flags,
        objects = _merged(ctx, "objects", objects),
        linkopts = _merged(ctx, "linkopts", ctx.attr.linkopts),
    )

def _library(ctx):
    cc = _compile(ctx)
    return [cc, DefaultInfo(files = cc.objects)]

def _program(ctx):
    cc = _compile(ctx)
    arguments = [o.path for o in cc.objects.to_list()] + cc.linkopts.to_list() + ["-lstdc++", "-lm"]
    program = _run_compiler(ctx, arguments, cc.objects, ctx.actions.declare_file(ctx.label.name))
    return [
        DefaultInfo(executable = program, runfiles = ctx.runfiles(ctx.files.data)),
    ]

_ATTRS = (
    {name: attr.label_list(allow_files = True) for name in ["srcs", "hdrs", "textual_hdrs", "data"]} |
    {name: attr.string_list() for name in ["copts", "defines", "includes", "linkopts"]} |
    {"deps": attr.label_list(providers = [_Cc])}
)

cc_library = rule(_library, attrs = _ATTRS)
cc_binary = rule(_program, attrs = _ATTRS, executable = True)
cc_test = rule(_program, attrs = _ATTRS, test = True)
