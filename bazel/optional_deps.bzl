"""What only some of dynpb's targets need, as arguments of `system_repository`."""

# For the command.
CLI11 = dict(
    debian_package = "libcli11-dev",
    modules = {":cli11": "CLI11"},
    else_download = {
        "sha256": "c6ea6b2e5608b3ea8617999bd5f47420c71b2ebdb8dc4767c1034d1da5785711",
        "stripPrefix": "CLI11-2.6.2",
        "url": "https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.6.2.tar.gz",
    },
)

# For gzip in the gateway library. A second copy beside a program's own would
# clash with it, so none is downloaded.
ZLIB = dict(
    debian_package = "zlib1g-dev",
    modules = {":zlib": "zlib"},
    else_define = "DYNPB_NO_ZLIB",
)
