"""Runs programs and measures them. Times are CPU seconds, which other work disturbs least."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

Command = Sequence[str | Path]


class Failure(Exception):
    """A benchmark has no figure, as when an answer is wrong."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def objects(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.splitlines()]


def run(command: Command, stdin: Path | None = None, codes: Sequence[int] = (0,)) -> Run:
    with (
        open(stdin or os.devnull, "rb") as source,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        process = subprocess.Popen(command, stdin=source, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in codes:
            message = errors.read().decode(errors="replace")[-2000:]
            raise Failure(f"{command[0]} ended with {process.returncode}:\n{message}")
        unit = 1 if sys.platform == "darwin" else 1024
        seconds = usage.ru_utime + usage.ru_stime
        return Run(seconds, usage.ru_maxrss * unit / 1e6, output.read().decode())


@dataclass(frozen=True)
class Parsed:
    """One process that parsed some sentences. `seconds` leaves out loading the grammar."""

    seconds: float
    whole: Run

    def counts(self) -> list[str]:
        return [it["count"] if it["complete"] else "incomplete" for it in self.whole.objects()]


@dataclass(frozen=True)
class Bench:
    binary: Path
    folder: Path
    repeat: int
    every: int
    with_peers: bool

    def write(self, name: str, lines: Iterable[str]) -> Path:
        path = self.folder / name
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)
        return path

    def once(self, *arguments: str | Path) -> Run:
        # A sentence without a reading, or a loop in a real grammar, gives exit code 1.
        return run([self.binary, *arguments], codes=(0, 1))

    def best(self, *arguments: str | Path) -> Run:
        return min((self.once(*arguments) for _ in range(self.repeat)), key=lambda it: it.seconds)

    def parse(self, grammar: Path, sentences: Sequence[str]) -> Parsed:
        def timed(lines: Sequence[str]) -> Run:
            path = self.write("sentences.txt", lines)
            return self.best("parse", grammar, "--file", path, "--count", "--json", "--jobs", "1")

        # An unknown word leaves nothing to do but load the grammar.
        loading, whole = timed(["qqqq"]), timed(sentences)
        if whole.seconds <= loading.seconds:
            raise Failure("parsing takes too little time to tell it from loading; raise --repeat")
        return Parsed(whole.seconds - loading.seconds, whole)

    def steps(self, grammar: Path, sentence: str) -> dict[str, Any]:
        """In a fresh process, or cached unifications would go uncounted."""
        return self.once("parse", grammar, sentence, "--count", "--json", "--stats").objects()[0]


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def verdict(met: bool, target: str) -> str:
    return f"(target {target}: {'met' if met else 'MISSED'})"


def table(rows: Sequence[Sequence[object]]) -> None:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(str(cell).rjust(width) for cell, width in zip(row, widths, strict=True)))
