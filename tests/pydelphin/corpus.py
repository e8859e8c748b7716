"""Compares Vorfeld's readings with the known answers for DELPH-IN grammars."""

import json
import re
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any

from delphin import derivation, mrs
from delphin.codecs import simplemrs

Row = dict[str, Any]
Shape = tuple[Any, ...]

# Their trees apply a rule to a daughter that the grammar now forbids it: an intransitive verb in
# the first, and a phrase that is not `LIGHT +` in the others.
OUTDATED = {"clausalmods-nom-high", "infostr-foc-mod-both-both", "wh6-svo-sg-opt", "wh7-sov-sg-opt"}


def rows(path: Path) -> list[Row]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [row for row in map(json.loads, lines) if not row.get("disputed")]


def parse(
    settings: Path, items: list[Row], most: int = 100_000, *options: str
) -> tuple[list[Row], str]:
    """Vorfeld's answer for each item, and its messages."""
    command = ["vorfeld", "parse", str(settings), "--json", "--max", str(most), "--file", "-"]
    command += options
    sentences = "".join(item["input"] + "\n" for item in items)
    done = subprocess.run(command, input=sentences.encode(), capture_output=True, check=False)
    answers = [json.loads(line) for line in done.stdout.decode().split("\n") if line]
    assert len(answers) == len(items), done.stderr.decode()
    return answers, done.stderr.decode()


def without_remark(udf: str) -> str:
    """PET writes remarks after the last bracket."""
    depth = 0
    for mark in re.finditer(r'[()]|"(?:[^"\\]|\\.)*"', udf):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth == 0:
            return udf[: mark.end()]
    return udf


def shape(udf: str) -> Shape:
    """The names and positions in a derivation, without ids, scores, forms and the root."""

    def of(node: Any) -> Shape:
        inner = [of(it) for it in node.daughters if isinstance(it, derivation.UDFNode)]
        return (node.entity.lower(), node.start, node.end, *inner)

    tree = derivation.from_string(without_remark(udf))
    return of(tree.daughters[0] if tree.is_root() else tree)


def shapes(answer: Row) -> Counter[Shape]:
    return Counter(shape(reading["derivation"]) for reading in answer["readings"])


def names(tree: Shape) -> set[str]:
    return {tree[0]}.union(*map(names, tree[3:]))


def brackets(tree: Shape) -> frozenset[Shape]:
    return frozenset([tree[1:3]]).union(*map(brackets, tree[3:]))


def all_brackets(trees: Counter[Shape]) -> Counter[frozenset[Shape]]:
    return Counter(map(brackets, trees.elements()))


def instance_names(folder: Path) -> set[str]:
    files = [folder / f"{name}.tdl" for name in ("rules", "lrules", "irules", "lexicon")]
    text = "".join(file.read_text(encoding="utf-8") for file in files if file.exists())
    return set(re.findall(r"^(\S+)\s*:=", text.lower(), re.MULTILINE))


def same_meanings(found: list[mrs.MRS], wanted: list[mrs.MRS]) -> bool:
    only_found, _, only_wanted = mrs.compare_bags(found, wanted)
    return not only_found and not only_wanted


def meanings(texts: list[str]) -> list[mrs.MRS]:
    return [simplemrs.decode(text) for text in texts]


def matrix_faults(folder: Path) -> list[str]:
    """How the grammar's diagnostics, counts, derivations and meanings differ from ACE's."""
    items = [item for item in rows(folder / "gold.jsonl") if item["input"].strip()]
    answers, messages = parse(folder / "ace" / "config.tdl", items)
    faults = [
        f"{folder.name}: {line}" for line in messages.splitlines() if line.startswith("error")
    ]
    defined = instance_names(folder)
    for item, answer in zip(items, answers, strict=True):
        found = meanings([reading["sem"] for reading in answer["readings"]])
        wanted = Counter(map(shape, item.get("derivations", [])))
        # Many trees stem from an older version of their grammar, with rules that it no longer has.
        is_current = all(names(tree) <= defined for tree in wanted) and folder.name not in OUTDATED
        if (answer["count"], answer["complete"]) != (str(item["readings"]), True):
            fault = f"{answer['count']} readings, not {item['readings']}"
        elif is_current and shapes(answer) != wanted:
            fault = "other derivations"
        elif all_brackets(shapes(answer)) != all_brackets(wanted):
            fault = "other phrases"
        elif not same_meanings(found, meanings(item.get("mrs", []))):
            fault = "other meanings"
        else:
            continue
        faults.append(f"{folder.name} {item['id']} {item['input']!r}: {fault}")
    return faults


def unplaced(tree: Shape) -> Shape:
    return (tree[0], *map(unplaced, tree[3:]))


def unfound_trees(settings: Path, items: list[Row], scratch: Path) -> set[int]:
    """The items whose chosen tree is not among their readings, of which there may be billions.

    Positions are not compared, since a treebank's own do not always count its words.
    """
    trees = [item["derivations"][0] for item in items]
    file = scratch / "derivations"
    file.write_text("".join(" ".join(tree.split()) + "\n" for tree in trees), encoding="utf-8")
    answers, _ = parse(settings, items, 1, "--derivations", str(file))
    return {
        item["id"]
        for item, tree, answer in zip(items, trees, answers, strict=True)
        if unplaced(shape(tree)) not in map(unplaced, shapes(answer))
    }


def comparable(text: str) -> mrs.MRS:
    """The LKB gives an MRS a top of its own, and writes values in capitals."""
    meaning = simplemrs.decode(re.sub(r"^\[ L?TOP: \w+", "[", text))
    for properties in meaning.variables.values():
        properties.update({name: value.lower() for name, value in properties.items()})
    return meaning
