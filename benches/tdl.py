"""DELPH-IN grammars, beside PET's times as multiples of the yardstick."""

import json
import statistics
from pathlib import Path
from typing import Any

from measure import Bench, Failure, duration, verdict
from peers import unpacked, yardstick

PET_LOADING = 0.31
PET_PARSING = {"csli": 0.92, "hike": 0.39}
PET_MEGABYTES = 184

# PET ran with chart dependencies, which these settings lack, and so has fewer readings for these.
SURPLUS = {"csli": {1165, 1167, 1169}, "hike": {33, 302, 433, 741}}


def items(path: Path) -> list[dict[str, Any]]:
    rows = map(json.loads, path.read_text(encoding="utf-8").splitlines())
    return [row for row in rows if not row.get("disputed") and row["input"].strip()]


def first_parse(bench: Bench, settings: Path, rows: list[dict[str, Any]]) -> float:
    item = next((row for row in rows if row["readings"]), rows[0])
    done = bench.best("parse", settings, "--json", "--jobs", "1", "--", item["input"])
    if done.objects()[0]["count"] != str(item["readings"]):
        raise Failure(f"not {item['readings']} readings: {item['input']}")
    return done.seconds


def erg(bench: Bench) -> None:
    folder = unpacked(bench, "erg-2007")
    settings = folder / "ace" / "reference.tdl"
    seconds = first_parse(bench, settings, items(folder / "mrs.jsonl"))
    ratio = PET_LOADING * yardstick() / seconds
    print(f"to the first parse: {duration(seconds)}")
    print(f"{ratio:.1f} times as fast as PET {verdict(ratio >= 4, '4')}")
    for suite, share in PET_PARSING.items():
        rows = items(folder / f"{suite}.jsonl")
        parsed = bench.parse(settings, [row["input"] for row in rows])
        for row, count in zip(rows, parsed.counts(), strict=True):
            if count != str(row["readings"]) and row["id"] not in SURPLUS[suite]:
                raise Failure(f"{count} readings instead of {row['readings']}: {row['input']}")
        ratio, memory = share * yardstick() / parsed.seconds, parsed.whole.megabytes / PET_MEGABYTES
        print(f"{suite}: {duration(parsed.seconds)}, {parsed.whole.megabytes:.0f} MB")
        print(f"{ratio:.1f} times as fast as PET {verdict(ratio >= 5, '5')}")
        print(f"{memory:.1f} times its memory {verdict(memory <= 2, 'at most 2')}")


def matrix(bench: Bench) -> None:
    folders = sorted(path for path in unpacked(bench, "matrix").iterdir() if path.is_dir())[::16]
    times = [first_parse(bench, it / "ace/config.tdl", items(it / "gold.jsonl")) for it in folders]
    for name, seconds in [("median", statistics.median(times)), ("slowest", max(times))]:
        share = yardstick() / seconds
        print(f"to the first parse, the {name} of {len(times)} grammars: {duration(seconds)}")
        print(f"1/{share:.0f} of the yardstick {verdict(share >= 200, '1/200')}")
