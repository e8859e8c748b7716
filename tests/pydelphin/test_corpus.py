"""DELPH-IN grammars with known answers. VORFELD_LONG=1 runs all items in place of a fixed part."""

import os
import tarfile
from pathlib import Path

import pytest
from corpus import matrix_faults, parse, rows, shape, shapes

CORPUS = os.environ.get("VORFELD_CORPUS", "")
STEP = 1 if os.environ.get("VORFELD_LONG") else 16

# Vorfeld has more readings than PET for these items. Where that was looked into, a particle verb
# has lost its particle in a nominal gerund. What rules that out in PET is not known.
ERG_SURPLUS = {"csli": {1165, 1167, 1169}, "mrs": {541}, "hike": {33, 302, 433, 741}}

pytestmark = pytest.mark.skipif(not CORPUS, reason="VORFELD_CORPUS is not set")


def unpacked(name: str, folder: Path) -> Path:
    with tarfile.open(Path(CORPUS) / "delphin" / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / name


def test_matrix_grammars_give_the_readings_of_ace(tmp_path: Path) -> None:
    grammars = sorted(path for path in unpacked("matrix", tmp_path).iterdir() if path.is_dir())
    assert len(grammars) == 480
    assert [fault for folder in grammars[::STEP] for fault in matrix_faults(folder)] == []


def test_porgram_finds_the_chosen_trees(tmp_path: Path) -> None:
    folder = unpacked("porgram", tmp_path)
    items = rows(folder / "chosen.jsonl")[::STEP]
    answers, _ = parse(folder / "ace" / "my-config.tdl", items)
    pairs = zip(items, answers, strict=True)
    found = [shape(item["derivations"][0]) in shapes(answer) for item, answer in pairs]
    assert sum(found) >= 0.95 * len(items)


@pytest.mark.parametrize("suite", ERG_SURPLUS)
def test_erg_has_the_derivations_and_most_counts_of_pet(suite: str, tmp_path: Path) -> None:
    folder = unpacked("erg-2007", tmp_path)
    items = rows(folder / f"{suite}.jsonl")[::STEP]
    answers, _ = parse(folder / "ace" / "reference.tdl", items)
    for item, answer in zip(items, answers, strict=True):
        is_right = (answer["count"], answer["complete"]) == (str(item["readings"]), True)
        assert is_right == (item["id"] not in ERG_SURPLUS[suite]), item["input"]
        assert set(map(shape, item["derivations"])) <= set(shapes(answer)), item["input"]
