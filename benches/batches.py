"""Long batches, several threads, and runs that use up their budget."""

import random
import re
import time

from growth import CLUSTERS
from measure import Bench, Failure, duration, print_ratios, table, verdict
from peers import answers, corpus, translate, unpacked
from tdl import items

# No two of its phrases pack, since each keeps its tree.
UNPACKABLE = """
type sign [tree: any]. start sign. word "a": [tree: a].
rule pair: [tree: pair(A, B)] -> ^[tree: A], [tree: B].
"""


def batch(bench: Bench) -> None:
    folder = unpacked(bench, "erg-2007")
    settings = folder / "ace" / "reference.tdl"
    sentences = [row["input"] for row in items(folder / "csli.jsonl")]
    # A sentence comes again only long after what was remembered of it has been dropped.
    many = sentences * 10
    random.Random(0).shuffle(many)
    runs = [bench.parse_once(settings, some) for some in (many[: len(sentences)], many)]
    for parsed in runs:
        count, megabytes = len(parsed.counts()), parsed.whole.megabytes
        print(f"{count:,} sentences: {duration(parsed.seconds)}, {megabytes:.0f} MB")
    print_ratios(runs[0].whole, runs[1].whole, at_most=10)

    lexicon = (folder / "lexicon.tdl").read_text(encoding="utf-8", errors="replace")
    stems = sorted(set(re.findall(r'STEM < "([a-z]+)" >', lexicon)))
    random.Random(0).shuffle(stems)
    for words in (stems[: len(stems) // 2], stems):
        megabytes = bench.parse_once(settings, [f"the {it}" for it in words]).whole.megabytes
        print(f"{len(words):,} different words: {megabytes:.0f} MB")


def jobs(bench: Bench) -> None:
    source = corpus("lcfrs/alpino.rules")
    alpino = translate(bench, source, "--lexicon", corpus("lcfrs/alpino-tags.lex"))
    erg = unpacked(bench, "erg-2007")
    for name, grammar, sentences in [
        ("Alpino", alpino, [tags for _, tags in answers(source)]),
        ("ERG", erg / "ace" / "reference.tdl", [it["input"] for it in items(erg / "csli.jsonl")]),
    ]:
        seconds = []
        for some, threads in [(["qqqq"], "1"), (sentences, "1"), (sentences, "2")]:
            file, times = bench.write("sentences", some), []
            for _ in range(bench.repeat):
                start = time.perf_counter()
                bench.once("parse", grammar, "--file", file, "--count", "--jobs", threads)
                times.append(time.perf_counter() - start)
            seconds.append(min(times))
        loading, one, two = seconds
        print(f"{name}: two threads are {(one - loading) / (two - loading):.2f} times as fast")


def budget(bench: Bench) -> None:
    source = corpus("lcfrs/alpino.rules")
    alpino = translate(bench, source, "--lexicon", corpus("lcfrs/alpino-tags.lex"))
    _, fields, with_verbs = next(it for it in CLUSTERS if it[0] == "topological fields, verb last")
    rows: list[list[object]] = [["stopped by the default budget", "time", "MB"]]
    most = 0.0
    for name, grammar, sentence in [
        ("three Alpino sentences in one", alpino, " ".join(it for _, it in answers(source)[-3:])),
        ("14 verbs in fields", fields, with_verbs(14)),
        ("36 verbs in fields", fields, with_verbs(36)),
        ("phrases that do not pack", bench.write("trees.vfg", [UNPACKABLE]), "a " * 20),
    ]:
        done = bench.once("parse", grammar, sentence, "--count", "--json")
        if "edges" not in done.objects()[0].get("message", ""):
            raise Failure(f"{name} did not reach the limit on edges")
        rows.append([name, duration(done.seconds), f"{done.megabytes:.0f}"])
        most = max(most, done.megabytes)
    table(rows)
    print(f"at most {most:.0f} MB {verdict(most < 500, 'under 500')}")
