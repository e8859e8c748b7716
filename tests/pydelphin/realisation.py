"""Generates from the known MRSs of a DELPH-IN grammar, and judges the sentences."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from corpus import Row, parse
from delphin import ace, mrs, predicate, repp, variable
from delphin.codecs import simplemrs

SORTS_BELOW = {"u": "uiphex", "i": "iex", "p": "phx"}

# Some meanings have sentences without end, so all are asked for only if these lack the item.
FEW_SENTENCES = 200

# A name with its roles. The top, the index and each constraint are written like a predication.
Fact = tuple[str, str, dict[str, str]]


class Hierarchy:
    """The parents of a grammar's types, read without Vorfeld."""

    def __init__(self, folder: Path) -> None:
        self.parents: dict[str, set[str]] = {}
        for file in folder.glob("*.tdl"):
            text = file.read_text(encoding="utf-8", errors="replace").lower()
            text = re.sub(r'(?s)""".*?"""|#\|.*?\|#|;[^\n]*', "", text)
            for name, parents in re.findall(r"(?m)^\s*(\S+)\s*:[=+<]([^\[.]*)", text):
                names = map(predicate.normalize, parents.replace("&", " ").split())
                self.parents.setdefault(predicate.normalize(name), set()).update(names)
        # The VPM gives some types other names.
        mapping = (folder / "semi.vpm").read_text(encoding="utf-8").lower()
        for inner, outer in re.findall(r"(?m)^ +(\S+) +<> +(\S+) *$", mapping):
            self.parents.setdefault(inner, set()).add(outer)
            self.parents.setdefault(outer, set()).add(inner)
        self.above = cache(self._above)

    def _above(self, name: str) -> set[str]:
        found, waiting = {name}, [name]
        while waiting:
            new = self.parents.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        return found

    def subsumes(self, general: str, specific: str) -> bool:
        return general.lower() in self.above(specific.lower())

    def are_compatible(self, one: str, other: str) -> bool:
        return any({one, other} <= self.above(name) for name in [one, other, *self.parents])


def facts(meaning: mrs.MRS) -> list[Fact]:
    found: list[Fact] = [("index", "", {"is": meaning.index})] if meaning.index else []
    found += [("rel", rel.predicate, {"LBL": rel.label, **rel.args}) for rel in meaning.rels]
    found += [("hcons", it.relation, {"hi": it.hi, "lo": it.lo}) for it in meaning.hcons]
    found += [("icons", it.relation, {"l": it.left, "r": it.right}) for it in meaning.icons]
    if any(meaning.top in roles.values() for _, _, roles in found):
        found.append(("top", "", {"is": meaning.top}))
    return found


def subsumes(types: Hierarchy, general: mrs.MRS, specific: mrs.MRS) -> bool:
    def may_become(own: str, other: str) -> bool:
        sort, properties = variable.type(own), specific.variables[other]
        return variable.type(other) in SORTS_BELOW.get(sort, sort) and all(
            types.subsumes(value, properties.get(name, ""))
            for name, value in general.variables[own].items()
        )

    def renamed(own: Fact, other: Fact, renaming: dict[str, str]) -> dict[str, str] | None:
        fits = types.are_compatible if own[0] == "icons" else types.subsumes
        if own[0] != other[0] or not fits(own[1], other[1]) or own[2].keys() - other[2].keys():
            return None
        renaming = dict(renaming)
        for role, value in own[2].items():
            theirs = other[2][role]
            if role == mrs.CONSTANT_ROLE:
                if value != theirs:
                    return None
            elif renaming.setdefault(value, theirs) != theirs or not may_become(value, theirs):
                return None
        return renaming if len(set(renaming.values())) == len(renaming) else None

    def search(wanted: list[Fact], offered: list[Fact], renaming: dict[str, str]) -> bool:
        if not wanted:
            return True
        first = max(wanted, key=lambda fact: sum(it in renaming for it in fact[2].values()))
        rest = [fact for fact in wanted if fact is not first]
        return any(
            (further := renamed(first, fact, renaming)) is not None
            and search(rest, [it for it in offered if it is not fact], further)
            for fact in offered
        )

    return len(general.rels) == len(specific.rels) and search(facts(general), facts(specific), {})


@dataclass
class Trial:
    """One known MRS of an item, and what was generated from it."""

    item: Row
    meaning: str
    sentences: list[str]
    errors: list[str]
    comes_back: bool


def trials(settings: Path, items: list[Row], *options: str) -> Iterator[Trial]:
    """A sentence comes back if it has the item's tokens, in any case."""
    (name,) = re.findall(r'(?m)^preprocessor\s*:= "(.*)"', settings.read_text(encoding="utf-8"))
    preprocessor = repp.REPP.from_file(settings.parent / name)

    def tokens(sentence: str) -> list[str]:
        sentence = unicodedata.normalize("NFC", sentence)
        return [token.form.lower() for token in preprocessor.tokenize(sentence).tokens]

    arguments: dict[str, Any] = {"executable": "vorfeld-ace", "tsdbinfo": False, "stderr": DEVNULL}
    with ExitStack() as stack:

        @cache
        def generator(*more: str) -> Any:
            return stack.enter_context(ace.ACEGenerator(settings, [*options, *more], **arguments))

        def trial(item: Row, meaning: str, *more: str) -> Trial:
            response = generator(*more).interact(meaning)
            sentences = [result["SENT"] for result in response.results()]
            comes_back = tokens(item["input"]) in map(tokens, sentences)
            return Trial(item, meaning, sentences, response["ERRORS"], comes_back)

        for item in items:
            for meaning in item.get("mrs", []):
                first = trial(item, meaning, "-n", str(FEW_SENTENCES))
                is_settled = first.comes_back or len(first.sentences) < FEW_SENTENCES
                yield first if is_settled else trial(item, meaning)


def unsound(settings: Path, done: list[Trial], most: int | None) -> list[str]:
    """The sentences without a reading that their input subsumes, among so many of each trial."""

    def chosen(trial: Trial) -> list[str]:
        return trial.sentences[
            :: -(-len(trial.sentences) // most) if most and trial.sentences else 1
        ]

    sentences = sorted({sentence for trial in done for sentence in chosen(trial)})
    answers, _ = parse(settings, [{"input": sentence} for sentence in sentences])
    readings = {sentence: it["readings"] for sentence, it in zip(sentences, answers, strict=True)}
    types, decode = Hierarchy(settings.parents[1]), cache(simplemrs.decode)
    return [
        f"{settings.parents[1].name} {trial.item['id']}: {sentence}"
        for trial in done
        for sentence in chosen(trial)
        if not any(
            subsumes(types, decode(trial.meaning), decode(it["sem"])) for it in readings[sentence]
        )
    ]
