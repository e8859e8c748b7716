"""PyDelphin reads the profiles that Vorfeld writes, and Vorfeld reads PyDelphin's."""

import json
import subprocess
from pathlib import Path

from delphin import commands, itsdb, tsql

GRAMMAR = Path(__file__).resolve().parents[2] / "grammars" / "attachment.vfg"
SENTENCES = ["kim sees a dog in the park", "a@b \\s é", "kim sees a dog"]
LIST = f"{SENTENCES[0]}\n*{SENTENCES[1]}\n{SENTENCES[2]}\n"


def vorfeld(*arguments: str | Path) -> list[str]:
    done = subprocess.run(["vorfeld", *arguments], check=True, capture_output=True)
    return done.stdout.decode().splitlines()


def written(folder: Path) -> Path:
    listed, profile = folder / "list.txt", folder / "profile"
    listed.write_text(LIST, encoding="utf-8")
    vorfeld("test", GRAMMAR, "--suite", listed, "--write-profile", profile)
    return profile


def test_pydelphin_reads_every_field(tmp_path: Path) -> None:
    suite = itsdb.TestSuite(written(tmp_path))
    rows = {name: [tuple(row) for row in suite[name]] for name in suite.schema}
    assert {name: len(rows[name]) for name in rows} == dict(item=3, run=1, parse=3, result=3)
    items = [(row["i-input"], row["i-wf"]) for row in suite["item"]]
    assert items == list(zip(SENTENCES, [1, 0, 1], strict=True))
    assert [response["readings"] for response in suite.processed_items()] == [2, 0, 1]

    parsed = json.loads(vorfeld("parse", GRAMMAR, SENTENCES[0], "--json")[0])
    meanings = [row[0] for row in tsql.select("mrs where i-id = 1", suite)]
    assert meanings == [reading["sem"] for reading in parsed["readings"]]


def test_a_packed_copy_by_pydelphin_is_read(tmp_path: Path) -> None:
    copy = tmp_path / "copy"
    commands.mkprof(copy, source=written(tmp_path), full=True, gzip=True, quiet=True)
    assert (copy / "item.gz").is_file()
    items = [json.loads(line) for line in vorfeld("test", GRAMMAR, "--suite", copy, "--json")]
    assert [item["sentence"] for item in items] == SENTENCES
    assert [item["recorded_count"] for item in items] == ["2", "0", "1"]
