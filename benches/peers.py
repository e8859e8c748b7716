"""Real grammars, beside the programs that people run them with today."""

import os
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from measure import ROOT, Bench, Failure, Parsed, duration, run, verdict

NLTK = "nltk==3.10.4"

Rows = Sequence[Sequence[str]]


def corpus(name: str) -> Path:
    folder = os.environ.get("VORFELD_CORPUS")
    if not folder:
        raise Failure("VORFELD_CORPUS does not name the folder of the outside grammars")
    path = Path(folder).resolve() / name
    if not path.is_file():
        raise Failure(f"there is no file {path}")
    return path


def unpacked(bench: Bench, name: str) -> Path:
    # In a process of its own: the peak memory of this one counts towards that of all it starts.
    archive = corpus(f"delphin/{name}.tar.xz")
    run([sys.executable, "-m", "tarfile", "--filter", "data", "--extract", archive, bench.folder])
    return bench.folder / name


def answers(source: Path) -> Rows:
    lines = source.with_suffix(".tsv").read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines]


def translate(bench: Bench, source: Path, *options: str | Path) -> Path:
    grammar = bench.folder / "grammar.vfg"
    run([bench.binary, "import", source, *options, "-o", grammar])
    return grammar


def parse_exactly(bench: Bench, grammar: Path, rows: Rows) -> Parsed:
    parsed = bench.parse(grammar, [sentence for _, sentence in rows])
    for found, (expected, sentence) in zip(parsed.counts(), rows, strict=True):
        if found != expected:
            raise Failure(f"{found} readings instead of {expected}: {sentence}")
    print(
        f"Vorfeld: {duration(parsed.seconds)} for {len(rows)} sentences,"
        f" {duration(parsed.whole.seconds)} with loading, {parsed.whole.megabytes:.0f} MB",
        flush=True,
    )
    return parsed


@cache
def yardstick() -> float:
    """The seconds that the corpus's baseline takes on Alpino, by which other machines compare."""
    source = corpus("lcfrs/alpino.rules")
    with tempfile.TemporaryDirectory() as folder:
        baseline, sentences = Path(folder) / "baseline", Path(folder) / "sentences"
        run(["rustc", "-O", "--edition", "2021", corpus("lcfrs/baseline.rs"), "-o", baseline])
        sentences.write_text("".join(f"{tags}\n" for _, tags in answers(source)), encoding="utf-8")
        seconds = run([baseline, source], stdin=sentences).seconds
    print(f"the yardstick: {duration(seconds)}")
    return seconds


def nltk(bench: Bench, source: Path, rows: Rows) -> dict[str, Any]:
    environment = ROOT / ".cache" / "bench-venv"
    python = environment / "bin" / "python"
    if not python.exists():
        run([sys.executable, "-m", "venv", environment])
    run([python, "-m", "pip", "install", "--quiet", NLTK])
    sentences = bench.write("peer.txt", (sentence for _, sentence in rows))
    return run([python, ROOT / "benches" / "nltk_peer.py", source, sentences]).objects()[0]


def beside_nltk(
    bench: Bench, source: Path, grammar: Path, rows: Rows, target: int, with_loading: int = 0
) -> None:
    ours = parse_exactly(bench, grammar, rows)
    if bench.with_peers:
        peer = nltk(bench, source, rows)
        whole = peer["load"] + peer["parse"]
        print(f"NLTK {peer['version']}: {duration(peer['parse'])}, {duration(whole)} with loading")
        ratio = peer["parse"] / ours.seconds
        print(f"{ratio:,.0f} times as fast {verdict(ratio >= target, f'{target:,}')}")
        ratio = whole / ours.whole.seconds
        met = verdict(ratio >= with_loading, str(with_loading)) if with_loading else ""
        print(f"{ratio:,.0f} times as fast with loading {met}")


def atis(bench: Bench) -> None:
    source = corpus("nltk/atis.cfg")
    beside_nltk(bench, source, translate(bench, source), answers(source), 200, 300)


def commandtalk(bench: Bench) -> None:
    source = corpus("nltk/commandtalk.cfg")
    beside_nltk(bench, source, translate(bench, source), answers(source), 200, 100)


def alvey(bench: Bench) -> None:
    source = corpus("nltk/alvey.fcfg")
    grammar, rows = translate(bench, source), answers(source)
    share = yardstick() / parse_exactly(bench, grammar, rows).seconds
    print(f"1/{share:.0f} of the yardstick {verdict(share >= 80, '1/80')}")
    beside_nltk(bench, source, grammar, rows[:: bench.every], 5000)


def load(bench: Bench) -> None:
    source = corpus("nltk/commandtalk.cfg")
    ours = bench.best("check", translate(bench, source), "--json")
    print(f"Vorfeld: {duration(ours.seconds)} to load and check, {ours.megabytes:.0f} MB")
    if bench.with_peers:
        peer = nltk(bench, source, [])
        print(f"NLTK {peer['version']}: {duration(peer['load'])} to load")
        ratio = peer["load"] / ours.seconds
        print(f"{ratio:.1f} times as fast {verdict(ratio >= 1, '1')}")


def alpino(bench: Bench) -> None:
    source = corpus("lcfrs/alpino.rules")
    grammar = translate(bench, source, "--lexicon", corpus("lcfrs/alpino-tags.lex"))
    rows = answers(source)
    ours = parse_exactly(bench, grammar, rows)
    print(f"memory {verdict(ours.whole.megabytes < 1000, 'under 1 GB')}")
    if bench.with_peers:
        ratio = yardstick() / ours.whole.seconds
        print(f"{ratio:.1f} times as fast with loading {verdict(ratio >= 7, '7')}")
