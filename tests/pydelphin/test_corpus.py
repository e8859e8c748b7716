"""DELPH-IN grammars with known answers. VORFELD_LONG=1 runs all items in place of a fixed part."""

import json
import os
import subprocess
import tarfile
from pathlib import Path

import pytest
from corpus import (
    comparable,
    matrix_faults,
    parse,
    rows,
    same_meanings,
    shape,
    shapes,
    unfound_trees,
)

CORPUS = os.environ.get("VORFELD_CORPUS", "")
STEP = 1 if os.environ.get("VORFELD_LONG") else 16

# PET and the LKB ran the ERG with these settings of its own, which `reference.tdl` lacks. They
# drop a verb whose particle or preposition is not in the sentence.
ERG_DEPENDENCIES = """:include "reference".
process-chart-dependencies-before-lexical-parsing := yes.
chart-dependencies := "SYNSEM LKEYS --+COMPKEY" "SYNSEM LOCAL CAT HEAD KEYS KEY"
                      "SYNSEM LKEYS --+OCOMPKEY" "SYNSEM LOCAL CAT HEAD KEYS KEY".
"""
# Without them, such a verb gives these items further readings.
ERG_SURPLUS = {"csli": {1165, 1167, 1169}, "mrs": {541}, "hike": {33, 302, 433, 741}}

TREEBANKS = {
    "porgram": "ace/my-config.tdl",
    "indra": "ace/config.tdl",
    "zhong": "cmn/zhs/ace/config.tdl",
}
# The chosen trees that their grammars no longer allow, by cause.
LOST_TREES = {
    "indra": {
        "names a rule or an entry that the grammar lacks": (
            "1 3 113 127 149 181 1116 1186 2100 2101 2111"
        ),
        "extracts a subject that nothing binds, which both roots forbid": (
            "95 118 119 158 241 260 618 1100 1103 1219 1247 1358 1419 1845 2029 2037 2095"
        ),
        "gives a rule daughters that clash": "2053 2138",
    },
    "zhong": {"gives a rule daughters that clash": "1070 2580 2600 2620 4240 4520"},
}

pytestmark = pytest.mark.skipif(not CORPUS, reason="VORFELD_CORPUS is not set")


def unpacked(name: str, folder: Path) -> Path:
    with tarfile.open(Path(CORPUS) / "delphin" / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / name


def test_matrix_grammars_give_the_readings_of_ace(tmp_path: Path) -> None:
    grammars = sorted(path for path in unpacked("matrix", tmp_path).iterdir() if path.is_dir())
    assert len(grammars) == 480
    assert [fault for folder in grammars[::STEP] for fault in matrix_faults(folder)] == []


@pytest.mark.parametrize("name", TREEBANKS)
def test_the_chosen_trees_are_among_the_readings(name: str, tmp_path: Path) -> None:
    folder = unpacked(name, tmp_path)
    items = rows(folder / "chosen.jsonl")[::STEP]
    lost = {int(it) for ids in LOST_TREES.get(name, {}).values() for it in ids.split()}
    unfound = unfound_trees(folder / TREEBANKS[name], items, tmp_path)
    assert unfound == lost & {item["id"] for item in items}


def test_erg_gives_the_readings_of_pet_and_the_lkb(tmp_path: Path) -> None:
    folder = unpacked("erg-2007", tmp_path)
    suites = {suite: rows(folder / f"{suite}.jsonl") for suite in ERG_SURPLUS}
    surplus = [it for suite, own in suites.items() for it in own if it["id"] in ERG_SURPLUS[suite]]
    items = [item for own in suites.values() for item in own[::STEP] if item not in surplus]
    items += surplus[:: min(STEP, 3)]

    answers, _ = parse(folder / "ace" / "reference.tdl", items, 0)
    for item, answer in zip(items, answers, strict=True):
        assert answer["complete"] and int(answer["count"]) >= item["readings"], item["input"]
        assert (int(answer["count"]) > item["readings"]) == (item in surplus), item["input"]

    settings = folder / "ace" / "dependencies.tdl"
    settings.write_text(ERG_DEPENDENCIES, encoding="utf-8")
    for item, answer in zip(items, parse(settings, items)[0], strict=True):
        assert (answer["count"], answer["complete"]) == (str(item["readings"]), True), item["input"]
        assert set(map(shape, item["derivations"])) <= set(shapes(answer)), item["input"]
        if "mrs" in item:
            found = [comparable(reading["sem"]) for reading in answer["readings"]]
            assert same_meanings(found, list(map(comparable, item["mrs"]))), item["input"]


def test_the_erg_of_2025_lacks_only_its_lexicon(tmp_path: Path) -> None:
    command = ["vorfeld", "check", str(unpacked("erg-2025", tmp_path)), "--json"]
    lines = subprocess.run(command, capture_output=True, check=False).stdout.splitlines()
    (error,) = [found for found in map(json.loads, lines) if found["severity"] == "error"]
    assert error["code"] == "import-not-found" and "lexicon" in error["message"]
