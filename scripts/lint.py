#!/usr/bin/env python3
"""Runs clang-tidy on source files, several to a run.

    scripts/lint.py BUILD_FOLDER FILE...

Nearly all of clang-tidy's time goes to the standard library's and Abseil's
headers, so files of one folder are checked as one translation unit. A batch that
fails is halved until its files stand alone. Only those results count, so two
files may still use one name for different things.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

BATCH_SIZE = 30


def batches(files: list[str]) -> Iterator[list[str]]:
    for _, group in groupby(sorted(files), key=lambda file: os.path.dirname(file)):
        folder = list(group)
        # Fuzz targets share their private names.
        size = 1 if folder[0].startswith("tests/fuzz/") else BATCH_SIZE
        for start in range(0, len(folder), size):
            yield folder[start : start + size]


def findings(build: str, batch: list[str]) -> str:
    """Returns what clang-tidy finds wrong, or nothing."""
    command = ["clang-tidy", "--quiet", "-p", build, batch[0]]
    command += [f"--extra-arg=-include{os.path.abspath(file)}" for file in batch[1:]]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode == 0:
        return ""
    if len(batch) == 1:
        return f"{result.stdout}{result.stderr}clang-tidy failed on {batch[0]}\n"
    middle = len(batch) // 2
    return findings(build, batch[:middle]) + findings(build, batch[middle:])


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    build, *files = sys.argv[1:]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = "".join(pool.map(lambda batch: findings(build, batch), batches(files)))
    sys.exit(found or None)


if __name__ == "__main__":
    main()
