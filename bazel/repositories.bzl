"""Repository rules that stand in for a dependency's own source tree.

Both name a target as "package:name", with the label that it has upstream.
"""

def _write_packages(ctx, header, rules):
    """Writes a BUILD file for each package. `rules` maps a target to its text."""
    packages = {"": []}
    for target, rule in rules.items():
        packages.setdefault(target.split(":")[0], []).append(rule)
    for package, texts in packages.items():
        lines = header + ['package(default_visibility = ["//visibility:public"])'] + texts
        ctx.file((package + "/" if package else "") + "BUILD.bazel", "\n".join(lines) + "\n")

def _alias_repository(ctx):
    _write_packages(ctx, [], {
        target: "alias(name = %r, actual = %r)" % (
            target.split(":")[1],
            "@%s//%s" % (ctx.attr.actual, target),
        )
        for target in ctx.attr.targets
    })

alias_repository = repository_rule(
    doc = "Gives the targets of another repository a second name.",
    implementation = _alias_repository,
    attrs = {
        "actual": attr.string(mandatory = True),
        "targets": attr.string_list(mandatory = True),
    },
)

def _is_installed(ctx, module):
    program = ctx.which("pkg-config")
    return program and ctx.execute([program, "--exists", module]).return_code == 0

def _not_found(ctx, module):
    return ("pkg-config can't find %s. Install it (on Debian: apt install pkg-config %s), " +
            "or give dynpb your own as docs/linking.md says.") % (module, ctx.attr.debian_package)

def _pkg_config(ctx, flag, module):
    result = ctx.execute([ctx.which("pkg-config"), flag, module])
    if result.return_code != 0:
        fail(_not_found(ctx, module))
    return [word for word in result.stdout.strip().split(" ") if word]

def _system_library(ctx, name, module, links):
    """Returns a cc_library. `links` maps each header folder to its link."""
    cflags = _pkg_config(ctx, "--cflags", module)

    # Bazel takes no header from outside the workspace or the compiler's own
    # folders, so any other folder is linked into this repository.
    folders = [flag[2:] for flag in cflags if flag.startswith("-I")]
    for folder in folders:
        links.setdefault(folder, "include%d" % len(links))
    return "cc_library(name = %r, defines = %r, linkopts = %r, deps = %r)" % (
        name,
        [flag[2:] for flag in cflags if flag.startswith("-D")],
        _pkg_config(ctx, "--libs", module),
        ["//:" + links[folder] for folder in folders],
    )

_HEADERS = """cc_library(
    name = "{0}",
    textual_hdrs = glob(["system/{0}/**/*" + e for e in [".h", ".hpp", ".inc"]], allow_empty = True),
    includes = ["system/{0}"],
)"""

_LOAD = ['load("@rules_cc//cc:defs.bzl", "cc_library")']

def _do_without(ctx, module):
    """Fills the repository of a library that is not installed."""
    if ctx.attr.else_download:
        ctx.download_and_extract(**ctx.attr.else_download)
    elif ctx.attr.else_define:
        # buildifier: disable=print
        print("Building with %s: %s" % (ctx.attr.else_define, _not_found(ctx, module)))
        _write_packages(ctx, _LOAD, {
            target: "cc_library(name = %r, defines = [%r])" % (target.split(":")[1], ctx.attr.else_define)
            for target in ctx.attr.modules
        })
    else:
        fail(_not_found(ctx, module))

def _system_repository(ctx):
    first_module = ctx.attr.modules.values()[0]
    if not _is_installed(ctx, first_module):
        _do_without(ctx, first_module)
        return
    links = {}
    rules = {
        target: _system_library(ctx, target.split(":")[1], module, links)
        for target, module in ctx.attr.modules.items()
    }
    for folder, link in links.items():
        ctx.symlink(folder, "system/" + link)
        rules[":" + link] = _HEADERS.format(link)
    _write_packages(ctx, _LOAD, rules)

system_repository = repository_rule(
    doc = "Wraps installed libraries. `modules` maps a target to its pkg-config name.",
    implementation = _system_repository,
    attrs = {
        "debian_package": attr.string(mandatory = True),
        "else_define": attr.string(doc = "If it is not installed, its targets only define this macro."),
        "else_download": attr.string_dict(doc = "If it is not installed, these go to download_and_extract."),
        "modules": attr.string_dict(mandatory = True),
    },
    environ = ["PATH", "PKG_CONFIG_LIBDIR", "PKG_CONFIG_PATH"],
    configure = True,
)
