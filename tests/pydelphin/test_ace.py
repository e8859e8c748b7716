"""PyDelphin drives vorfeld-ace as it drives ACE."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from delphin import ace, commands, itsdb, mrs, tsql
from delphin.codecs import simplemrs

GRAMMAR = Path(__file__).resolve().parents[2] / "grammars" / "tdl" / "config.tdl"
PROGRAM = "vorfeld-ace"
SENTENCE = "the dog watches  Kim"
ANY_DOGS = """[ TOP: h0 INDEX: e1 RELS: < [ _the_q LBL: h2 ARG0: x3 RSTR: h4 BODY: h5 ]
  [ _dog_n LBL: h6 ARG0: x3 ] [ _sleep_v LBL: h7 ARG0: e1 ARG1: x3 ] >
  HCONS: < h0 qeq h7 h4 qeq h6 > ]"""
RELATIONS = """item:
  i-id :integer :key
  i-input :string
  i-wf :integer

run:
  run-id :integer :key
  platform :string
  application :string
  end :date

parse:
  parse-id :integer :key
  run-id :integer :key
  i-id :integer :key
  readings :integer
  total :integer
  error :string

result:
  parse-id :integer :key
  result-id :integer
  derivation :string
  surface :string
  tree :string
  mrs :string
"""

both_formats = pytest.mark.parametrize("tsdbinfo", [True, False])


def changed(folder: Path, old: str, new: str) -> Path:
    file = shutil.copytree(GRAMMAR.parent, folder / "g") / "grammar.tdl"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")
    return file.with_name(GRAMMAR.name)


def surfaces(response):
    return sorted(result.get("surface", result.get("SENT")) for result in response.results())


@both_formats
def test_the_parser_answers_each_sentence_in_turn(tsdbinfo):
    with ace.ACEParser(GRAMMAR, executable=PROGRAM, tsdbinfo=tsdbinfo) as parser:
        assert parser.ace_version >= (0, 9, 24)
        bad, unknown, good = map(parser.interact, ["dog the", 'the ca\\t "é"', SENTENCE])
        assert parser.run_info["platform"].startswith("Vorfeld ")
        assert parser.close() == 0
    assert (bad.results(), bad["ERRORS"], unknown.results()) == ([], [], [])
    assert unknown["ERRORS"][0].startswith("lexical gap: no entry for ca")
    (result,) = good.results()
    name = result.mrs().rels[-1]
    assert (name.predicate, name.carg, SENTENCE[name.cfrom : name.cto]) == ("named", "Kim", "Kim")
    assert [word.form for word in result.derivation().terminals()] == SENTENCE.split()
    if tsdbinfo:
        assert (good["readings"], unknown["error"]) == (1, unknown["ERRORS"][0])
        assert result.tree()[:2] == ["S", ["NP", ["D", ["the"]], ["N", ["N", ["dog"]]]]]
    else:
        assert (good["surface"], bad["surface"]) == (SENTENCE, "dog the")


@both_formats
def test_the_generator_answers_each_mrs_in_turn(tsdbinfo):
    options = ["--show-realization-trees", "--show-realization-mrses"]
    parsed = ace.parse(GRAMMAR, SENTENCE, executable=PROGRAM).result(0).mrs()
    inputs = ["[ oops ]", ANY_DOGS.replace("dog", "cat"), ANY_DOGS, simplemrs.encode(parsed)]
    with ace.ACEGenerator(GRAMMAR, options, executable=PROGRAM, tsdbinfo=tsdbinfo) as generator:
        bad, unknown, vague, exact = map(generator.interact, inputs)
    assert (bad.results(), unknown.results()) == ([], [])
    assert "but found `oops`" in bad["ERRORS"][0]
    assert "the predicate _cat_n" in unknown["ERRORS"][0]
    assert surfaces(vague) == ["the dog sleeps", "the dogs sleep"]
    assert surfaces(exact) == ["the dog watches Kim"]
    assert mrs.is_isomorphic(exact.result(0).mrs(), parsed)
    assert exact.result(0).derivation().entity == "specifier-head"


def test_options_choose_the_results(tmp_path):
    entry = 'hound := common-noun & [ STEM < "dog" >, KEY.PRED "_hound_n_rel" ].\npuppy :='
    grammar = changed(tmp_path, "puppy :=", entry)

    def parse(sentence, *options):
        return ace.parse(grammar, sentence, cmdargs=list(options), executable=PROGRAM)

    tuning = ["-p", "--timeout", "5", "--max-chart-megabytes=100", "--max-unpack-megabytes=200"]
    choices = [[], ["-n", "3"], ["-1"], tuning, ["--max-words=4"]]
    counts = [len(parse("a dog watches a dog", *options).results()) for options in choices]
    assert counts == [4, 3, 1, 4, 0]
    assert parse("Kim sleeps", "--rooted-derivations").result(0).derivation().entity == "root"
    assert len(ace.generate(grammar, ANY_DOGS, cmdargs=["-1"], executable=PROGRAM).results()) == 1


def test_other_roots_can_be_named(tmp_path):
    grammar = changed(tmp_path, "root :=", "fragment := sign & [ HEAD noun, SPR < > ].\nroot :=")
    options = ["-r", "root fragment", "--rooted-derivations"]
    response = ace.parse(grammar, "the puppy", cmdargs=options, executable=PROGRAM)
    assert [result.derivation().entity for result in response.results()] == ["fragment"]


def test_the_subsumption_test_can_be_turned_off(tmp_path):
    grammar = changed(tmp_path, "HEAD noun, CONT.HOOK.INDEX.NUM sg", "HEAD noun")
    meaning = """[ INDEX: e1 RELS: < [ named ARG0: x2 CARG: "Kim" ]
      [ _the_q ARG0: x3 [ x NUM: sg ] ]
      [ _dog_n ARG0: x3 ] [ _watch_v ARG0: e1 ARG1: x2 ARG2: x3 ] > ]"""
    strict, lenient = (
        ace.generate(grammar, meaning, cmdargs=options, executable=PROGRAM)
        for options in ([], ["--disable-subsumption-test"])
    )
    assert (surfaces(strict), surfaces(lenient)) == ([], ["Kim watches the dog"])


def test_an_input_that_reaches_a_limit_does_not_end_the_run(tmp_path):
    rule = "again := rule & [ HEAD det, COMPS < sign . #c >, ARGS < [ HEAD det, COMPS #c ] > ]."
    grammar = changed(tmp_path, "specifier-head :=", f"{rule}\nspecifier-head :=")
    options = ["--timeout", "1", "--max-chart-megabytes", "1"]
    with ace.ACEParser(grammar, options, executable=PROGRAM, stderr=subprocess.DEVNULL) as parser:
        endless, plain = map(parser.interact, ["the dog sleeps", "Kim sleeps"])
    assert "stopped" in endless["error"]
    assert (plain["readings"], plain["ERRORS"]) == (1, [])


def test_compiling_gives_a_file_that_stands_for_the_grammar(tmp_path):
    image = tmp_path / "grammar.dat"
    ace.compile(GRAMMAR, image, executable=PROGRAM)
    assert len(ace.parse(image, SENTENCE, executable=PROGRAM).results()) == 1

    image.write_bytes(bytes(range(256)))
    settings = changed(tmp_path, "dog", "dog")
    for arguments, message in [
        (["-g", image], "ACE's compiled images cannot be read"),
        (["-g", settings, "-G", settings], "is a file of the grammar"),
        (["-g", settings, "-r", "nothing"], "has no root nothing"),
        (["-g", settings, "-y"], "unexpected argument '-y'"),
    ]:
        done = subprocess.run([PROGRAM, *arguments], input="", capture_output=True, text=True)
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_delphin_process_parses_a_profile_and_generates_from_it(tmp_path):
    listed, schema, parsed, generated = (tmp_path / it for it in ["list", "schema", "p", "g"])
    listed.write_text("the mice sleep\n*the mice sleeps\nKim watches a puppy\n", encoding="utf-8")
    schema.write_text(RELATIONS, encoding="utf-8")
    commands.mkprof(parsed, source=listed, schema=schema, quiet=True)

    def process(*arguments):
        main = "from delphin.main import main; main()"
        common = ["process", "--executable", PROGRAM, "-g", GRAMMAR]
        subprocess.run([sys.executable, "-c", main, *common, *arguments], check=True)

    process(parsed)
    assert [it["readings"] for it in itsdb.TestSuite(parsed).processed_items()] == [1, 0, 1]
    process("--generate", "--options", "-n 5", "--source", parsed, generated)
    rows = tsql.select("i-id surface", itsdb.TestSuite(generated))
    assert list(rows) == [("1", "the mice sleep"), ("3", "Kim watches a puppy")]


def test_the_example_in_the_manual(monkeypatch):
    monkeypatch.chdir(GRAMMAR.parents[2])
    page = Path("docs/vorfeld-ace.md").read_text(encoding="utf-8")
    exec(page.split("```python\n")[1].split("```")[0], {})
