"""How the work grows with the lexicon, the sentence and the verb cluster."""

import itertools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import ROOT, Bench, Failure, duration, print_ratios, run, table, verdict

SAMPLES = ROOT / "grammars"
EXTENDED = ROOT / "benches" / "grammars"

ENTRIES = [
    'word "name{n}": @lexeme(noun [case: nom | acc], <>, name{n}).',
    'word "noun{n}": @noun(_, D, noun{n}(D)).',
    'word "verb{n}": @finite(<@np(nom, X), @np(dat, Y)>, verb{n}(X, Y)).',
    'word "inf{n}": @lexeme([form: inf], <@np(_, X), @np(acc, Y)>, inf{n}(X, Y)) [field: vc].',
    'word "says{n}": @finite(<@clause(final, subordinate, E) [field: nf], @np(nom, X)>,'
    " says{n}(X, E)).",
]


def large_grammar(entries: int) -> Iterator[str]:
    """The lines of `fields.vfg`, and then that many more entries of its kinds."""
    yield from (SAMPLES / "fields.vfg").read_text(encoding="utf-8").splitlines()
    for n in range(entries):
        yield ENTRIES[n % len(ENTRIES)].format(n=n)


def many_frames(frames: int) -> Iterator[str]:
    """The lines of `fields.vfg`, and then verbs of which no two select the same cases."""
    yield from (SAMPLES / "fields.vfg").read_text(encoding="utf-8").splitlines()
    lengths = (itertools.product(["nom", "acc", "dat"], repeat=n) for n in itertools.count(1))
    for n, cases in enumerate(itertools.islice(itertools.chain.from_iterable(lengths), frames)):
        arguments = ", ".join(f"@np({case}, X{at})" for at, case in enumerate(cases))
        meanings = ", ".join(f"X{at}" for at in range(len(cases)))
        yield f'word "verb{n}": @finite(<{arguments}>, verb{n}({meanings})).'


def lexicon(bench: Bench) -> None:
    runs = []
    for entries in (5_000, 50_000):
        checked = bench.best("check", bench.write("large.vfg", large_grammar(entries)), "--json")
        if any(it["severity"] == "error" for it in checked.objects()):
            raise Failure(f"the generated grammar has errors:\n{checked.output[:1000]}")
        print(f"{entries:,} entries: {duration(checked.seconds)}, {checked.megabytes:.0f} MB")
        runs.append(checked)
    print_ratios(runs[0], runs[1], at_most=10)


def attachment(bench: Bench) -> None:
    catalan_growth(bench, SAMPLES / "attachment.vfg")


def bag(bench: Bench) -> None:
    catalan_growth(bench, ROOT / "tests" / "language" / "attachment-bag.vfg")


def catalan_growth(bench: Bench, grammar: Path) -> None:
    rows: list[list[object]] = [["phrases", "words", "time", "growth"]]
    previous, worst = None, 0.0
    sentences = {n: "kim sees a dog" + " in the park" * n for n in (9, 19, 40, 81, 163)}
    # The lengths take turns, so that a slow spell of the machine hits them all.
    turns = [
        {n: bench.parse_once(grammar, [it]) for n, it in sentences.items()}
        for _ in range(4 * bench.repeat)
    ]
    for phrases, sentence in sentences.items():
        seconds, count = min(turn[phrases].seconds for turn in turns), turns[0][phrases].counts()[0]
        if count != str(math.comb(2 * phrases + 2, phrases + 1) // (phrases + 2)):
            raise Failure(f"{count} is not the Catalan number for {phrases} phrases")
        factor = f"{seconds / previous:.1f}" if previous else ""
        rows.append([phrases, len(sentence.split()), duration(seconds), factor])
        worst, previous = max(worst, seconds / previous if previous else 0), seconds
    table(rows)
    print(f"twice the words, at worst {worst:.1f} times the time {verdict(worst <= 10, '10')}")


def shuffle(bench: Bench) -> None:
    grammar = SAMPLES / "fields.vfg"
    tests = grammar.read_text(encoding="utf-8").split("% T1 to T12")[1]
    sentences = re.findall(r'^test "(.*)"', tests, re.MULTILINE)[:12]
    cargo = ["cargo", "bench", "--quiet", "--manifest-path", str(ROOT / "Cargo.toml")]
    naive = run([*cargo, "--bench", "naive", "--", grammar, *sentences]).objects()
    rows: list[list[object]] = [
        ["", "words", "edges", "naive", "ratio", "unifications", "naive", "ratio"]
    ]
    for number, (sentence, peer) in enumerate(zip(sentences, naive, strict=True)):
        ours = bench.steps(grammar, sentence)
        if ours["count"] != str(peer["count"]):
            raise Failure(f"the two parsers disagree on: {ours['sentence']}")
        row: list[object] = [f"T{number + 1}", len(ours["sentence"].split())]
        for step, naive_step in [("edges", "derivations"), ("unifications", "attempts")]:
            steps = ours["stats"][step]
            row += [steps, peer[naive_step], f"{peer[naive_step] / steps:.1f}"]
        rows.append(row)
    table(rows)


# For each style of word order, a grammar and its sentence with n verbs.
CLUSTERS: list[tuple[str, Path, Callable[[int], str]]] = [
    (
        "head wrapping",
        SAMPLES / "wrapping.vfg",
        lambda n: "dat jan " + "piet " * (n - 1) + "ziet " + "helpen " * (n - 2) + "slapen",
    ),
    (
        "lexical domains, Dutch",
        SAMPLES / "domains" / "dutch.vfg",
        lambda n: "dat jan " + "marie " * (n - 2) + "piet heeft " + "zien " * (n - 2) + "op bellen",
    ),
    (
        "lexical domains, German scrambling",
        EXTENDED / "german.vfg",
        lambda n: (
            "es "
            + "ihm " * (n - 2)
            + "jemand zu lesen "
            + "zu versprechen " * (n - 3)
            + "versprochen hat"
            if n > 2
            else ""
        ),
    ),
    (
        "topological fields, verb last",
        EXTENDED / "fields.vfg",
        lambda n: (
            "sie denkt dass er " + "ihn " * (n - 1) + "ihr helfen " + "lassen " * (n - 2) + "liess"
        ),
    ),
    (
        "topological fields, verb second",
        EXTENDED / "fields.vfg",
        lambda n: "er liess " + "ihn " * (n - 1) + "ihr helfen" + " lassen" * (n - 2),
    ),
    (
        "verb second",
        SAMPLES / "v2.vfg",
        lambda n: (
            "ein Buch sagt ein Freund "
            + "dass er glaubt " * (n - 2)
            + "dass die Eltern dem Sohn geben"
        ),
    ),
]


def clusters(bench: Bench) -> None:
    """Each sentence gets a fresh process, or the engine's caches would hide the growth."""
    for style, grammar, with_verbs in CLUSTERS:
        print(f"\n{style} ({grammar.relative_to(ROOT)})")
        rows: list[list[object]] = [
            ["verbs", "words", "readings", "growth", "edges", "growth", "unifications", "time"]
        ]
        previous: tuple[int, int] | None = None
        for verbs in (n for n in range(2, 11) if with_verbs(n)):
            sentence = with_verbs(verbs)
            result = bench.steps(grammar, sentence)
            if not result["complete"] or result["count"] == "0":
                raise Failure(f"no reading, or stopped by a limit: {sentence}")
            row: list[object] = [verbs, len(sentence.split())]
            sizes = int(result["count"]), result["stats"]["edges"]
            for at, size in enumerate(sizes):
                row += [size, f"{size / previous[at]:.1f}" if previous else ""]
            seconds = bench.parse(grammar, [sentence]).seconds
            rows.append([*row, result["stats"]["unifications"], duration(seconds)])
            previous = sizes
        table(rows)
