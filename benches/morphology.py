"""Whether a lexicon of stems costs more than one of as many plain words."""

import itertools
from collections.abc import Iterator

from measure import Bench, Failure, duration, print_ratios

ENTRIES = 30_000

COMMON = """
type sign [cat: cat, agr: agr, tense: tense, mood: mood, subcat: <sign>, pred: any, sem: any] =
  lexeme | word | phrase.
type lexeme = transitive | intransitive.
type cat = noun | verb.
type agr = a0 | a1 | a2 | a3 | a4 | a5.
type tense = t0 | t1 | t2 | t3 | t4 | t5.
type mood = m0 | m1 | m2.
head cat.
start phrase [cat: verb].
template np(X) = word [cat: noun, subcat: <>, sem: X].
rule clause: phrase [cat: C, subcat: <>, sem: S] -> ^word [cat: C verb, subcat: L, sem: S], ...L.
word "kim": @np(kim).
"""

WORDS = """
template verb(Pred, Subcat, Sem) =
  word [cat: verb, agr: a0, tense: t0, mood: m0, pred: Pred, subcat: Subcat, sem: Sem].
template transitive(P) = @verb(P, <@np(X), @np(Y)>, P(X, Y)).
template intransitive(P) = @verb(P, <@np(X)>, P(X)).
"""

STEMS = """
constraint lexeme => [cat: verb].
constraint transitive => [subcat: <@np(X), @np(Y)>, pred: P, sem: P(X, Y)].
constraint intransitive => [subcat: <@np(X)>, pred: P, sem: P(X)].
"""

TENSES = ["", "ba", "bi", "vi", "vera", "veri"]
MOODS = ["a", "e", "u"]
PERSONS = ["m", "s", "t", "mus", "tis", "nt"]
CELLS = [
    f'"~{mood}{tense}{person}" [mood: m{m}, tense: t{t}, agr: a{p}]'
    for (m, mood), (t, tense), (p, person) in itertools.product(
        enumerate(MOODS), enumerate(TENSES), enumerate(PERSONS)
    )
]


def verbs() -> Iterator[tuple[int, str]]:
    return zip(range(ENTRIES), itertools.cycle(["transitive", "intransitive"]))


def words() -> Iterator[str]:
    yield from [COMMON, WORDS, 'test "v1am kim".']
    for n, kind in verbs():
        yield f'word "v{n}am": @{kind}(v{n}).'


def stems() -> Iterator[str]:
    """One stem in fifty has an irregular form."""
    yield from [COMMON, STEMS, 'test "v1averitis kim".']
    yield f"inflection finite: lexeme => word spelled {', '.join(CELLS)}."
    for n, kind in verbs():
        irregular = f' except finite [mood: m0, tense: t0, agr: a2] "w{n}"' if n % 50 == 0 else ""
        yield f'stem "v{n}": {kind} [pred: v{n}]{irregular}.'


def paradigms(bench: Bench) -> None:
    runs = []
    for name, lines in [("plain words", words()), (f"stems of {len(CELLS)} forms", stems())]:
        checked = bench.best("check", bench.write("lexicon.vfg", lines), "--json")
        if checked.objects():
            raise Failure(f"the generated grammar has diagnostics:\n{checked.output[:1000]}")
        print(f"{ENTRIES:,} {name}: {duration(checked.seconds)}, {checked.megabytes:.0f} MB")
        runs.append(checked)
    print_ratios(runs[0], runs[1], at_most=2)
