"""Runs programs and measures them, where possible in CPU time, which other work disturbs least."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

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
    with open(stdin or os.devnull, "rb") as source, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=errors)
        assert process.stdout
        return finish(process, process.stdout.read(), errors, codes)


def finish(
    process: subprocess.Popen[bytes], output: bytes, errors: IO[bytes], codes: Sequence[int]
) -> Run:
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in codes:
        errors.seek(0)
        message = errors.read().decode(errors="replace")[-2000:]
        raise Failure(f"{process.args!r} ended with {process.returncode}:\n{message}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6, output.decode())


@dataclass(frozen=True)
class Parsed:
    """One process that parsed some sentences. `seconds` is wall-clock time, without loading."""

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

    def parse_once(self, grammar: Path, sentences: Sequence[str]) -> Parsed:
        """The sentences are sent when the answer to an unknown word shows the grammar loaded."""
        command: Command = [self.binary, "parse", grammar, "--file", "-", "--count", "--json"]
        pipe = subprocess.PIPE
        with tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                [*command, "--jobs", "1"], stdin=pipe, stdout=pipe, stderr=errors
            )
            assert process.stdin and process.stdout
            lines, answers = process.stdin, process.stdout
            is_loaded = threading.Event()

            def send() -> None:
                with contextlib.suppress(BrokenPipeError), lines:
                    lines.write(b"qqqq\n")
                    lines.flush()
                    is_loaded.wait()
                    lines.write("".join(f"{it}\n" for it in sentences).encode())

            threading.Thread(target=send).start()
            answers.readline()
            start = time.perf_counter()
            is_loaded.set()
            output = b"".join(answers.readline() for _ in sentences)
            seconds = time.perf_counter() - start
            return Parsed(seconds, finish(process, output, errors, codes=(0, 1)))

    def parse(self, grammar: Path, sentences: Sequence[str]) -> Parsed:
        """The best time with loading, and the best without it."""
        runs = [self.parse_once(grammar, sentences) for _ in range(self.repeat)]
        whole = min((it.whole for it in runs), key=lambda it: it.seconds)
        return Parsed(min(it.seconds for it in runs), whole)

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


def print_ratios(baseline: Run, other: Run, at_most: int) -> None:
    for what, ratio in [
        ("time", other.seconds / baseline.seconds),
        ("memory", other.megabytes / baseline.megabytes),
    ]:
        print(f"{ratio:.1f} times the {what} {verdict(ratio <= at_most, f'at most {at_most}')}")
