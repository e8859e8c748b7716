#!/usr/bin/env python3
"""Runs the benchmarks, or those named, and prints what this run measured."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import batches
import growth
import latency
import morphology
import peers
import tdl
from measure import ROOT, Bench, Failure

BENCHMARKS: dict[str, Callable[[Bench], None]] = {
    "atis": peers.atis,
    "commandtalk": peers.commandtalk,
    "load": peers.load,
    "alpino": peers.alpino,
    "alvey": peers.alvey,
    "erg": tdl.erg,
    "matrix": tdl.matrix,
    "batch": batches.batch,
    "jobs": batches.jobs,
    "budget": batches.budget,
    "lexicon": growth.lexicon,
    "morphology": morphology.paradigms,
    "edit": latency.edit,
    "erg-edit": latency.erg_edit,
    "busy": latency.busy,
    "attachment": growth.attachment,
    "bag": growth.bag,
    "shuffle": growth.shuffle,
    "clusters": growth.clusters,
}


def build() -> Path:
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "vorfeld"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--binary", type=Path, help="measure this program instead of a new build")
    parser.add_argument("--repeat", type=int, default=5, help="runs of Vorfeld for each figure")
    parser.add_argument("--every", type=int, default=8, help="NLTK parses every Nth Alvey sentence")
    parser.add_argument("--no-peers", action="store_true", help="measure Vorfeld alone")
    options = parser.parse_args()
    for name in options.names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark '{name}'; they are {', '.join(BENCHMARKS)}")
    if options.repeat < 1 or options.every < 1:
        parser.error("--repeat and --every must be at least 1")

    binary = options.binary.resolve() if options.binary else build()
    failed = False
    for name in options.names or BENCHMARKS:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(binary, Path(folder), options.repeat, options.every, not options.no_peers)
            try:
                BENCHMARKS[name](bench)
            except Failure as failure:
                print(f"not measured: {failure}")
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
