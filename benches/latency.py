"""What a user of the editor waits for, in wall-clock time over the real protocol."""

import json
import queue
import statistics
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from growth import SAMPLES, large_grammar
from measure import Bench, Failure, duration, verdict

Message = dict[str, Any]

PATIENCE_SECONDS = 120
EDITS = 10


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

    def request(self, method: str, params: Message) -> Any:
        self.requests += 1
        self.send({"id": self.requests, "method": method, "params": params})
        return self.wait_for(lambda it: it.get("id") == self.requests).get("result")

    def wait_for_typo(self, present: bool) -> None:
        """Waits for diagnostics with, or without, an unknown type."""

        def wanted(message: Message) -> bool:
            if message.get("method") != "textDocument/publishDiagnostics":
                return False
            codes = [it.get("code") for it in message["params"]["diagnostics"]]
            return ("unknown-type" in codes) == present

        self.wait_for(wanted)

    def open(self, path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        document = {"uri": path.as_uri(), "languageId": "vorfeld", "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})


def edit(bench: Bench) -> None:
    lines = list(large_grammar(50_000))
    line = next(n for n in range(len(lines) // 2, len(lines)) if "@np(dat" in lines[n])
    column = lines[line].index("dat")
    # Diagnostics are told from stale ones by this typo, which each edit mends or makes again.
    lines[line] = lines[line].replace("dat", "dta")
    path = bench.write("large.vfg", lines)
    place = {"start": position(line, column), "end": position(line, column + 3)}

    with Server(bench.binary) as server:
        start = time.perf_counter()
        server.open(path)
        server.wait_for_typo(True)
        cold = time.perf_counter() - start
        waits = []
        for version in range(1, EDITS + 1):
            time.sleep(0.5)
            typo = version % 2 == 0
            change = {
                "textDocument": {"uri": path.as_uri(), "version": version},
                "contentChanges": [{"range": place, "text": "dta" if typo else "dat"}],
            }
            start = time.perf_counter()
            server.notify("textDocument/didChange", change)
            server.wait_for_typo(typo)
            waits.append(time.perf_counter() - start)

    wait = statistics.median(waits)
    print(f"50,000 entries, from opening to diagnostics: {duration(cold)}")
    print(f"from an edit: median {duration(wait)}, worst {duration(max(waits))} of {EDITS}")
    print(f"{wait / cold:.3f} of the cold load {verdict(wait <= cold / 10, '0.1')}")
    print(f"the wait itself {verdict(wait < 0.1, 'under 100 ms')}")
    while_tests_run(bench)


def while_tests_run(bench: Bench) -> None:
    lines = (SAMPLES / "attachment.vfg").read_text(encoding="utf-8").splitlines()
    line = next(n for n, text in enumerate(lines) if text.startswith('word "kim"'))
    slow = [f'test "kim sees a dog{" in the park" * (160 - n % 20)}".' for n in range(200)]
    path = bench.write("slow.vfg", lines + slow)
    with Server(bench.binary) as server:
        server.open(path)
        server.wait_for_typo(False)
        for method, word in [("hover", "np"), ("completion", "sg")]:
            place = position(line, lines[line].index(word) + 1)
            params = {"textDocument": {"uri": path.as_uri()}, "position": place}
            start = time.perf_counter()
            if not server.request(f"textDocument/{method}", params):
                raise Failure(f"the {method} is empty")
            wait = duration(time.perf_counter() - start)
            print(f"{method} while {len(slow)} tests of over 400 words run: {wait}")


def position(line: int, character: int) -> Message:
    return {"line": line, "character": character}
