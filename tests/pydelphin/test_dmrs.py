"""The dependency graph of a reading is the DMRS that PyDelphin makes of its MRS."""

import json
import os
import re
import subprocess
import warnings
from pathlib import Path

import pytest
from corpus import rows
from delphin import dmrs, mrs
from delphin.codecs import simplemrs
from test_corpus import STEP, unpacked

SAMPLE = Path(__file__).resolve().parents[2] / "grammars" / "tdl"


def readings(grammar, sentences):
    command = ["vorfeld", "parse", grammar, "--json", "--max", "3", "--show", "dmrs", "--file", "-"]
    done = subprocess.run(
        command,
        input="".join(it + "\n" for it in sentences).encode(),
        capture_output=True,
        check=False,
    )
    answers = [json.loads(line) for line in done.stdout.decode().split("\n") if line]
    assert answers or not sentences, done.stderr.decode()
    return [reading for answer in answers for reading in answer["readings"]]


def drawn(text):
    links, marks, node = [], {}, 0
    for line in text.splitlines():
        if link := re.match(r" +(\S+)/(\w+) → (\d+)", line):
            links.append((node, link[1], link[2], int(link[3])))
            continue
        node = int(line.split()[0])
        if marked := re.search(r" \((top|index|top, index)\)$", line):
            marks |= dict.fromkeys(marked[1].split(", "), node)
    return node, marks.get("top"), marks.get("index"), sorted(links)


def converted(meaning):
    with warnings.catch_warnings(action="ignore"):
        graph = dmrs.from_mrs(meaning)
    number = {node.id: at for at, node in enumerate(graph.nodes, 1)}
    links = [(number[it.start], it.role, it.post, number[it.end]) for it in graph.links]
    return len(number), number.get(graph.top), number.get(graph.index), sorted(links)


def compare(found):
    """The labels of the links in those readings that have a DMRS."""
    labels = set()
    for reading in found:
        meaning = simplemrs.decode(reading["sem"])
        if mrs.has_intrinsic_variable_property(meaning):
            expected = converted(meaning)
            assert drawn(reading["pictures"]["dmrs"]) == expected, reading["sem"]
            labels |= {f"{role}/{post}" for _, role, post, _ in expected[3]}
    return labels


def test_the_sample():
    found = readings(SAMPLE, ["The guinea pigs watch Kim.", "a dog sleeps"])
    assert compare(found) == {"RSTR/H", "ARG1/NEQ", "ARG2/NEQ"}


@pytest.mark.skipif("VORFELD_CORPUS" not in os.environ, reason="VORFELD_CORPUS is not set")
def test_matrix_grammars(tmp_path):
    labels = set()
    grammars = sorted(path for path in unpacked("matrix", tmp_path).iterdir() if path.is_dir())
    for grammar in grammars[::STEP]:
        items = [row["input"] for row in rows(grammar / "gold.jsonl")]
        labels |= compare(readings(grammar, items))
    assert {label.split("/")[1] for label in labels} >= {"H", "EQ", "NEQ"}


@pytest.mark.skipif("VORFELD_CORPUS" not in os.environ, reason="VORFELD_CORPUS is not set")
def test_the_erg_has_arguments_that_are_labels_too(tmp_path):
    folder = unpacked("erg-2007", tmp_path)
    items = [row["input"] for row in rows(folder / "mrs.jsonl")]
    labels = compare(readings(folder / "ace" / "reference.tdl", items))
    assert {label.split("/")[1] for label in labels} == {"H", "EQ", "NEQ", "HEQ"}
