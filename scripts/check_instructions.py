#!/usr/bin/env python3
"""Holds the benchmark's instruction counts to a recorded baseline.

    scripts/check_instructions.py build/dynpb_bench ../shared/traffic
    scripts/check_instructions.py build/dynpb_bench ../shared/traffic --record

callgrind counts one pass of each operation over each workload. Unlike a time,
a count doesn't depend on the machine's speed or load. It does depend on the
compiler: the baseline is that of a default Release build with g++ 12.
"""

import argparse
import csv
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

BASELINE = Path(__file__).resolve().parent.parent / "tests/bench/instructions.tsv"
OPERATIONS = ["parse", "cold", "serialize", "merge", "read", "to_json", "from_json"]
# Runs differ by far less, through the random seeds of hash tables.
MARGIN = 0.03
# A count this far below the baseline would let a later loss go unseen.
STALE = 0.10

Counts = dict[str, dict[str, int]]  # By workload, then by operation.


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def read_baseline(path: Path) -> Counts:
    if not path.exists():
        return {}
    return {
        row["workload"]: {name: int(row[name]) for name in OPERATIONS if name in row}
        for row in read_table(path)
    }


def write_baseline(path: Path, counts: Counts) -> None:
    rows = [["workload", *OPERATIONS]]
    for workload, row in sorted(counts.items()):
        rows.append([workload, *(str(row.get(name, 0)) for name in OPERATIONS)])
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def total_of(dump: Path) -> int:
    total = re.search(rb"^totals: (\d+)", dump.read_bytes(), re.MULTILINE)
    if total is None:
        sys.exit(f"callgrind wrote no total to {dump}")
    return int(total[1])


def count(bench: Path, corpus: Path) -> Counts:
    workloads = [row["name"] for row in read_table(corpus / "workloads.tsv")]
    with tempfile.TemporaryDirectory() as folder:
        # The benchmark enters this function once for each cell, row by row.
        # Of two options with the same pattern, callgrind would heed only one.
        timed = "dynpb::bench::(anonymous namespace)::TimedLoop*"
        subprocess.run(
            ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={folder}/out"]
            + ["--toggle-collect=*TimedLoop*", f"--dump-after={timed}"]
            + [str(bench), f"--corpus={corpus}", "--contenders=dynpb", "--iterations=1"]
            + ["--operations=" + ",".join(OPERATIONS)],
            stdout=subprocess.DEVNULL,
            check=True,
        )
        dumps = sorted(Path(folder).glob("out.*"), key=lambda dump: int(dump.suffix[1:]))
        totals = [total_of(dump) for dump in dumps]
    if len(totals) != len(workloads) * len(OPERATIONS) or 0 in totals:
        sys.exit(f"callgrind did not count each cell: does {bench} have its symbols?")
    cells = iter(totals)
    return {workload: {name: next(cells) for name in OPERATIONS} for workload in workloads}


def departures(counts: Counts, baseline: Counts) -> Iterator[str]:
    for workload, row in counts.items():
        for operation, now in row.items():
            before = baseline.get(workload, {}).get(operation)
            if not before:
                yield f"{operation} of {workload}: no baseline"
            elif not -STALE <= (change := now / before - 1) <= MARGIN:
                yield f"{operation} of {workload}: {before:,} to {now:,} ({change:+.1%})"


def runs_the_recorded_code() -> bool:
    flags = set(Path("/proc/cpuinfo").read_text(encoding="utf-8").split())
    return platform.machine() == "x86_64" and {"avx2", "bmi2"} <= flags


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("bench", type=Path, help="the dynpb_bench program")
    parser.add_argument("corpus", type=Path, nargs="+", help="a folder with a workloads.tsv")
    parser.add_argument("--record", action="store_true", help="make these counts the baseline")
    parser.add_argument("--baseline", type=Path, default=BASELINE, help="another file of counts")
    args = parser.parse_args()
    if args.baseline == BASELINE and not runs_the_recorded_code():
        print("Skipped: the baseline is for x86-64 with AVX2. Give --baseline to use your own.")
        return

    counts: Counts = {}
    try:
        for corpus in args.corpus:
            counts |= count(args.bench.resolve(), corpus)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"check_instructions.py: {error}")
    baseline = read_baseline(args.baseline)
    if args.record:
        write_baseline(args.baseline, baseline | counts)
    elif found := list(departures(counts, baseline)):
        sys.exit("\n".join([*found, "If that is intended, run this again with --record."]))
    else:
        print(f"{len(counts) * len(OPERATIONS)} instruction counts agree with the baseline.")


if __name__ == "__main__":
    main()
