"""Generation from known MRSs. VORFELD_LONG=1 runs all items in place of a fixed part."""

import os
from pathlib import Path

import pytest
from corpus import rows
from realisation import Trial, trials, unsound
from test_corpus import CORPUS, unpacked

IS_LONG = bool(os.environ.get("VORFELD_LONG"))

# Some meanings have thousands of sentences, of which so many are parsed again.
MOST_PARSED = 20 if IS_LONG else 3

pytestmark = pytest.mark.skipif(not CORPUS, reason="VORFELD_CORPUS is not set")


def assert_most_come_back(by_grammar: list[list[Trial]], share: float) -> None:
    """An item counts only if it comes back from each of its MRSs."""
    items = {(at, it.item["id"]) for at, done in enumerate(by_grammar) for it in done}
    missed = {
        (at, it.item["id"]): (it.item["input"], it.errors)
        for at, done in enumerate(by_grammar)
        for it in done
        if not it.comes_back
    }
    print(f"{len(items) - len(missed)} of {len(items)} come back. Not:", *missed.values(), sep="\n")
    assert items and len(missed) <= (1 - share) * len(items)


def test_matrix_sentences_come_back_and_all_have_the_meaning(tmp_path: Path) -> None:
    folders = sorted(path for path in unpacked("matrix", tmp_path).iterdir() if path.is_dir())
    by_grammar = []
    for folder in folders[:: 1 if IS_LONG else 40]:
        settings = folder / "ace" / "config.tdl"
        by_grammar.append(list(trials(settings, rows(folder / "gold.jsonl"), "--timeout", "5")))
        assert unsound(settings, by_grammar[-1], MOST_PARSED) == []
    assert_most_come_back(by_grammar, 0.97)


def test_a_chart_that_never_ends_still_gives_its_plain_sentences(tmp_path: Path) -> None:
    """A modal of this grammar takes whatever its verb may want, in any order."""
    folder = unpacked("matrix", tmp_path) / "ccomp-illustr3-deu"
    (trial,) = trials(folder / "ace" / "config.tdl", rows(folder / "gold.jsonl")[:1])
    assert trial.comes_back and trial.errors == ["generation was cut short"]


def test_erg_sentences_come_back_and_all_have_the_meaning(tmp_path: Path) -> None:
    folder = unpacked("erg-2007", tmp_path)
    settings, items = folder / "ace" / "reference.tdl", rows(folder / "mrs.jsonl")
    done = list(trials(settings, items[:: 1 if IS_LONG else 24], "--timeout", "300"))
    assert unsound(settings, done, MOST_PARSED) == []
    assert_most_come_back([done], 0.9)
