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

def _pkg_config(ctx, flag, module):
    program = ctx.which("pkg-config")
    if not program:
        fail("dynpb needs pkg-config to find @%s. On Debian: apt install pkg-config %s" %
             (ctx.name, ctx.attr.debian_package))
    result = ctx.execute([program, flag, module])
    if result.return_code != 0:
        fail(("pkg-config can't find %s. Install it (on Debian: apt install %s), " +
              "or declare @%s before calling dynpb_deps().") %
             (module, ctx.attr.debian_package, ctx.name))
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

def _system_repository(ctx):
    links = {}
    rules = {
        target: _system_library(ctx, target.split(":")[1], module, links)
        for target, module in ctx.attr.modules.items()
    }
    for folder, link in links.items():
        ctx.symlink(folder, "system/" + link)
        rules[":" + link] = _HEADERS.format(link)
    _write_packages(ctx, ['load("@rules_cc//cc:defs.bzl", "cc_library")'], rules)

system_repository = repository_rule(
    doc = "Wraps installed libraries. `modules` maps a target to its pkg-config name.",
    implementation = _system_repository,
    attrs = {
        "debian_package": attr.string(mandatory = True),
        "modules": attr.string_dict(mandatory = True),
    },
    environ = ["PATH", "PKG_CONFIG_LIBDIR", "PKG_CONFIG_PATH"],
    configure = True,
)
