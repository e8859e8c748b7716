"""What a user of the editor waits for, in wall-clock time over the real protocol."""

import itertools
import json
import queue
import statistics
import subprocess
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from growth import SAMPLES, large_grammar, many_frames
from measure import Bench, Failure, duration, table, verdict
from peers import unpacked

Message = dict[str, Any]

PATIENCE_SECONDS = 120
# Long enough for the tests to start, as they do whenever typing stops.
PAUSE_SECONDS = 0.5
TURNS = 5


@dataclass
class Kind:
    """An edit that replaces `old` in one line, and the edit that takes it back.

    In `new`, `{turn}` is the number of the turn, and `{more}` some arguments, more in each turn.
    """

    name: str
    undoing: str
    old: str
    new: str
    codes: set[str] = field(default_factory=set)


VERB = 'word "verb'
KINDS = [
    Kind("make a typo", "mend a typo", "@np(dat", "@np(dta", {"unknown-type"}),
    Kind("change a form", "change a form", VERB, VERB + "-{turn}-"),
    Kind("change a meaning", "change a meaning", ">, verb", ">, act{turn}-"),
    Kind("add an entry", "delete an entry", VERB, 'word "w": @noun(_, D, w{turn}(D)).\n' + VERB),
    Kind("add a line", "delete a line", VERB, "% to do\n" + VERB),
    Kind("half an entry", "delete half an entry", VERB, 'word "w": @noun(_,\n' + VERB, {"syntax"}),
    Kind("open a quote", "delete half an entry", VERB, 'word "w\n' + VERB, {"syntax"}),
    Kind("lose a tested word", "restore a tested word", '"Sohn":', '"Sohne":', {"unknown-word"}),
    # No other entry is like these, in this turn or an earlier one, so termination is proved anew.
    Kind("make a new class", "remove a class", "(X, Y)).", "(X, Y{more}))."),
    Kind(
        "select a meaning",
        "remove a class",
        "@np(dat, Y)>, v",
        "@np(dat, f{turn}(Y))>, v",
        {"never-applies"},
    ),
    Kind("add a subtype", "delete a subtype", "type case = nom", "type case = c{turn} | nom"),
    Kind("add a type", "delete a type", "type form =", "type tense = past | t{turn}.\ntype form ="),
    Kind("add a feature", "delete a feature", "type verb [", "type verb [aux{turn}: bool, "),
]

FRAME_KINDS = [Kind("make a new class", "remove a class", "X2, X3, X4", "X2, X3{more}, X4")]

ENTRY_KINDS = [
    Kind("make a typo", "mend a typo", ":= v_np_le &", ":= v_np_el &", {"unknown-type"}),
    Kind("change a form", "change a form", '[ STEM < "', '[ STEM < "w{turn}'),
    Kind("make a clash", "mend a clash", "ONSET con", "ONSET con & voc", {"inconsistent"}),
    Kind("open a quote", "close a quote", '[ STEM < "', '[ STEM < "w" , "w , "', {"syntax"}),
]
# The types of 20 entries, and of 4,511: none has more.
RARE, COMMON = "n_pp_c-nocnh-of_le := ", "n_-_pn_le := "
LEAF_KINDS = [
    Kind("add a leaf type", "delete a leaf type", RARE, "n{turn}_le := n_proper_lexent.\n" + RARE),
    Kind("add a constraint", "delete a constraint", RARE, RARE + "[ INFLECTD bool ] & "),
    Kind("add a feature", "delete a feature", RARE, RARE + "[ NEW{turn} bool ] & "),
    Kind("add a parent", "delete a parent", RARE, RARE + "sign & "),
    Kind("edit the commonest", "edit the commonest", COMMON, COMMON + "[ INFLECTD bool ] & "),
]


class Server:
    def __init__(self, binary: Path) -> None:
        self.process = subprocess.Popen(
            [binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.messages: queue.Queue[Message] = queue.Queue()
        self.requests = 0
        threading.Thread(target=self.listen, args=[self.process.stdout], daemon=True).start()
        self.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
        self.notify("initialized", {})

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def listen(self, stream: IO[bytes]) -> None:
        length = 0
        while header := stream.readline():
            if header.lower().startswith(b"content-length:"):
                length = int(header.split(b":")[1])
            elif header == b"\r\n":
                self.messages.put(json.loads(stream.read(length)))

    def send(self, message: Message) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, params: Message) -> None:
        self.send({"method": method, "params": params})

    def wait_for(self, wanted: Callable[[Message], bool]) -> Message:
        while True:
            try:
                message = self.messages.get(timeout=PATIENCE_SECONDS)
            except queue.Empty:
                raise Failure("the server did not answer") from None
            if "method" in message and "id" in message:
                self.send({"id": message["id"], "result": None})
            elif wanted(message):
                return message

    def ask(self, method: str, params: Message) -> int:
        self.requests += 1
        self.send({"id": self.requests, "method": method, "params": params})
        return self.requests

    def request(self, method: str, params: Message) -> Any:
        self.ask(method, params)
        return self.wait_for(lambda it: it.get("id") == self.requests).get("result")

    def diagnostics(self, version: int) -> set[str]:
        """Waits for the first diagnostics of a version of the text, and gives their codes."""
        found = self.wait_for(
            lambda it: (
                it.get("method") == "textDocument/publishDiagnostics"
                and it["params"].get("version") == version
            )
        )
        return {it.get("code") for it in found["params"]["diagnostics"]}

    def open(self, path: Path) -> None:
        text = path.read_text(encoding="utf-8", errors="replace")
        document = {"uri": path.as_uri(), "languageId": "vorfeld", "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})


def edit(bench: Bench) -> None:
    path = bench.write("large.vfg", large_grammar(50_000))
    print("50,000 entries")
    time_edits(bench, path, KINDS)
    while_tests_run(bench)
    print("500 verb frames")
    time_edits(bench, bench.write("frames.vfg", many_frames(500)), FRAME_KINDS, is_large=False)


def erg_edit(bench: Bench) -> None:
    folder = unpacked(bench, "erg-2007")
    (folder / "ace" / "reference.tdl").replace(folder / "ace" / "config.tdl")
    for name, kinds in [("lexicon.tdl", ENTRY_KINDS), ("lextypes.tdl", LEAF_KINDS)]:
        print(f"ERG 2007, {name}")
        time_edits(bench, folder / name, kinds)


def time_edits(bench: Bench, path: Path, kinds: list[Kind], is_large: bool = True) -> None:
    lines = path.read_text(encoding="utf-8", errors="replace").split("\n")
    waits: dict[str, list[float]] = {}
    with Server(bench.binary) as server:
        start = time.perf_counter()
        server.open(path)
        usual = server.diagnostics(0)
        cold = time.perf_counter() - start
        versions = itertools.count(1)
        for turn, kind in itertools.product(range(TURNS), kinds):
            # Each turn takes another entry, where the grammar has more than one that fits.
            fitting = [n for n, text in enumerate(lines) if kind.old in text]
            line = fitting[len(fitting) * (2 * turn + 1) // (2 * TURNS)]
            before = lines[line] + "\n"
            after = before.replace(kind.old, kind.new.format(turn=turn, more=", a" * (turn + 1)), 1)
            for name, old, new in [(kind.name, before, after), (kind.undoing, after, before)]:
                time.sleep(PAUSE_SECONDS)
                version = next(versions)
                place = {"start": position(line, 0), "end": position(line + old.count("\n"), 0)}
                change = {
                    "textDocument": {"uri": path.as_uri(), "version": version},
                    "contentChanges": [{"range": place, "text": new}],
                }
                start = time.perf_counter()
                server.notify("textDocument/didChange", change)
                codes = server.diagnostics(version)
                waits.setdefault(name, []).append(time.perf_counter() - start)
                if codes | usual != usual | (kind.codes if new == after else set()):
                    raise Failure(f"after '{name}' the diagnostics are {sorted(codes)}")

    print(f"from opening to diagnostics: {duration(cold)}")
    rows: list[list[object]] = [["from an edit", "median", "worst", "edits"]]
    for name, times in waits.items():
        rows.append([name, duration(statistics.median(times)), duration(max(times)), len(times)])
    table(rows)
    wait = max(statistics.median(times) for times in waits.values())
    print(f"the slowest kind: median {duration(wait)} {verdict(wait < 0.1, 'under 100 ms')}")
    if is_large:
        print(f"{wait / cold:.3f} of the cold load {verdict(wait <= cold / 20, '0.05')}")


def while_tests_run(bench: Bench) -> None:
    lines = (SAMPLES / "attachment.vfg").read_text(encoding="utf-8").splitlines()
    line = next(n for n, text in enumerate(lines) if text.startswith('word "kim"'))
    slow = [f'test "kim sees a dog{" in the park" * (160 - n % 20)}".' for n in range(200)]
    path = bench.write("slow.vfg", lines + slow)
    with Server(bench.binary) as server:
        server.open(path)
        server.diagnostics(0)
        for method, word in [("hover", "np"), ("completion", "sg")]:
            place = position(line, lines[line].index(word) + 1)
            params = {"textDocument": {"uri": path.as_uri()}, "position": place}
            start = time.perf_counter()
            if not server.request(f"textDocument/{method}", params):
                raise Failure(f"the {method} is empty")
            wait = duration(time.perf_counter() - start)
            print(f"{method} while {len(slow)} tests of over 400 words run: {wait}")


def busy(bench: Bench) -> None:
    """Requests made just after an edit that has every entry compiled again."""
    lines = list(large_grammar(100_000))
    large = bench.write("large.vfg", lines)
    few = (SAMPLES / "attachment.vfg").read_text(encoding="utf-8").splitlines()
    small = bench.write("small.vfg", few)

    def at(path: Path, text: list[str], start: str, mark: str) -> Message:
        line = next(n for n, it in enumerate(text) if it.startswith(start))
        place = position(line, text[line].index(mark) + 1)
        return {"textDocument": {"uri": path.as_uri()}, "position": place}

    on_type = at(large, lines, "type case", "case")
    requests = {
        "folding": ("foldingRange", on_type),
        "hover on a type": ("hover", on_type),
        "hover on an entry": ("hover", at(large, lines, VERB, "verb")),
        "completion": ("completion", at(large, lines, VERB, "dat")),
        "hover in a small grammar": ("hover", at(small, few, 'word "kim"', "kim")),
    }
    in_template = at(large, lines, "template plain", "=")["position"]
    waits: dict[str, list[float]] = {name: [] for name in [*requests, "diagnostics"]}
    with Server(bench.binary) as server:
        for path in (small, large):
            server.open(path)
            server.diagnostics(0)
        for version, name in enumerate(list(waits) * 3, start=1):
            change = {
                "textDocument": {"uri": large.as_uri(), "version": version},
                "contentChanges": [
                    {"range": {"start": in_template, "end": in_template}, "text": " [] &"}
                ],
            }
            start = time.perf_counter()
            server.notify("textDocument/didChange", change)
            if name not in requests:
                server.diagnostics(version)
                waits[name].append(time.perf_counter() - start)
                continue
            # Lets the check start. The symbol search is cancelled, as when the user types on.
            time.sleep(0.05)
            server.notify("$/cancelRequest", {"id": server.ask("workspace/symbol", {"query": "v"})})
            method, params = requests[name]
            start = time.perf_counter()
            if not server.request(f"textDocument/{method}", params):
                raise Failure(f"the {name} is empty")
            waits[name].append(time.perf_counter() - start)

    check = statistics.median(waits["diagnostics"])
    rows: list[list[object]] = [["after an edit to all 100,000 entries", "median", "ratio"]]
    for name, times in waits.items():
        wait = statistics.median(times)
        rows.append([name, duration(wait), f"{wait / check:.3f}"])
    table(rows)


def position(line: int, character: int) -> Message:
    return {"line": line, "character": character}
