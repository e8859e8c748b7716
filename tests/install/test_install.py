"""Each way of installing gives a program that does the main job outside the checkout.

The .vsix is tried in editors/vscode/test. Builds use the dev profile and the target folder of the
other tests, so that the dependencies are not compiled again.
"""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import IO, Any

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target"))
SCRIPTS = "Scripts" if os.name == "nt" else "bin"
NOTICES = REPOSITORY / "THIRD-PARTY-LICENSES.txt"
RELEASE_SCRIPTS = REPOSITORY / ".github" / "release"
LOOPING_ENTRY = 'word "écht": @lexeme(v, <@clause(right, A)>, A).\n'


def run(*command: str | Path, env: dict[str, str] | None = None) -> None:
    subprocess.run(command, cwd=REPOSITORY, env=env, check=True)


def cargo_install(root: Path, target: Path, *source: str) -> Path:
    run("cargo", "install", *source, "--locked", "--debug", "--target-dir", target, "--root", root)
    return root / "bin" / "vorfeld"


def pip_install(root: Path, wheel: Path) -> Path:
    run(sys.executable, "-m", "venv", root)
    without_rust = {**os.environ, "PATH": str(root / SCRIPTS)}
    run(root / SCRIPTS / "python", "-m", "pip", "install", "--no-index", wheel, env=without_rust)
    return root / SCRIPTS / "vorfeld"


def send(stream: IO[bytes], **message: object) -> None:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    headers = dict(line.strip().split(b": ") for line in iter(stream.readline, b"\r\n"))
    return json.loads(stream.read(int(headers[b"Content-Length"])))


def diagnostics_from_server(program: Path, grammar: Path) -> Any:
    document = {
        "uri": grammar.as_uri(),
        "languageId": "vorfeld",
        "version": 1,
        "text": grammar.read_text(encoding="utf-8"),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen([program, "lsp"], cwd=grammar.parent, stdin=pipe, stdout=pipe) as server:
        assert server.stdin and server.stdout
        send(server.stdin, id=1, method="initialize", params={"capabilities": {}})
        assert receive(server.stdout)["result"]["serverInfo"]["name"] == "vorfeld"
        send(server.stdin, method="initialized", params={})
        send(server.stdin, method="textDocument/didOpen", params={"textDocument": document})
        while (message := receive(server.stdout)).get(
            "method"
        ) != "textDocument/publishDiagnostics":
            pass
        server.kill()
    return message["params"]["diagnostics"]


def assert_does_main_job(program: Path, scratch: Path) -> None:
    folder = scratch / "Übung 1"
    folder.mkdir()
    grammar = Path(shutil.copy(REPOSITORY / "grammars" / "wrapping.vfg", folder))

    def vorfeld(*arguments: str, status: int = 0) -> str:
        done = subprocess.run(
            [program, *arguments], cwd=folder, capture_output=True, encoding="utf-8", timeout=120
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    tests = [json.loads(line) for line in vorfeld("test", "--json", grammar.name).splitlines()]
    assert [test["passed"] for test in tests] == [True] * 11
    parse = json.loads(vorfeld("parse", "--json", grammar.name, "dat jan piet marie ziet kussen"))
    assert [each["sem"] for each in parse["readings"]] == ["that(see(john, kiss(pete, mary)))"]

    # The samples are inside the program.
    vorfeld("new", "mine", "--from", "v2")
    vorfeld("test", *map(str, (folder / "mine").glob("*.vfg")))

    settings = REPOSITORY / "grammars" / "tdl" / "config.tdl"
    command = [program.with_name("vorfeld-ace"), "-g", settings]
    # Without a PATH, it can only have found the `vorfeld` that was installed with it.
    alone = {**os.environ, "PATH": ""}
    answer = subprocess.check_output(command, input=b"Kim sleeps\n", cwd=folder, env=alone)
    assert answer.startswith(b"SENT: Kim sleeps\n[ LTOP: h0")

    with grammar.open("a", encoding="utf-8") as file:
        file.write(LOOPING_ENTRY)
    assert "termination-sem" in vorfeld("check", grammar.name, status=1)
    assert "termination-sem" in [each["code"] for each in diagnostics_from_server(program, grammar)]


def test_cargo_install_from_a_path(tmp_path: Path) -> None:
    assert_does_main_job(cargo_install(tmp_path / "root", TARGET, "--path", "."), tmp_path)


def test_the_notices_cover_the_crates_in_the_program() -> None:
    text = NOTICES.read_text(encoding="utf-8")
    current = runpy.run_path(str(RELEASE_SCRIPTS / "notices.py"))["notices"]()
    is_current = text == current
    assert is_current, "Cargo.lock has changed: run .github/release/notices.py"
    listed = set(re.findall(r"^(\S+) \d+\.\d+\.\d+\S* \(", text, re.M))
    assert {"clap", "encoding_rs", "libmimalloc-sys", "windows-sys"} <= listed
    assert not {"insta", "serde_derive", "vorfeld-engine"} & listed
    assert "Microsoft Corporation, Daan Leijen" in text


def test_archive(tmp_path: Path) -> None:
    run("cargo", "build", "--locked")
    program = TARGET / "debug" / ("vorfeld.exe" if os.name == "nt" else "vorfeld")
    run(sys.executable, RELEASE_SCRIPTS / "archive.py", program, tmp_path / "packed.tar.gz")
    with tarfile.open(tmp_path / "packed.tar.gz") as packed:
        packed.extractall(tmp_path)
    assert (tmp_path / "vorfeld" / NOTICES.name).read_bytes() == NOTICES.read_bytes()
    assert_does_main_job(tmp_path / "vorfeld" / program.name, tmp_path)


def test_wheel(tmp_path: Path) -> None:
    """The release workflow names its own wheel in VORFELD_WHEEL."""
    if built := os.environ.get("VORFELD_WHEEL"):
        wheel = Path(built).resolve()
    else:
        run("maturin", "build", "--locked", "--profile", "dev", "--out", tmp_path)
        (wheel,) = tmp_path.glob("vorfeld-*-py3-none-*.whl")
    with zipfile.ZipFile(wheel) as packed:
        (notices,) = (name for name in packed.namelist() if name.endswith(NOTICES.name))
        assert packed.read(notices) == NOTICES.read_bytes()
    assert_does_main_job(pip_install(tmp_path / "venv", wheel), tmp_path)


@pytest.mark.skipif(not (REPOSITORY / ".git").exists(), reason="this is no git checkout")
def test_cargo_install_from_a_git_url(tmp_path: Path) -> None:
    """Installs the last commit, so it also notices a file that was never added."""
    with tempfile.TemporaryDirectory() as target:
        # Cargo takes a git checkout to be unchanged, so it would reuse our crates without a look.
        if (TARGET / "debug").exists():
            ours = shutil.ignore_patterns("*vorfeld*", "incremental")
            shutil.copytree(TARGET / "debug", Path(target, "debug"), ignore=ours)
        unoptimised = ["--config", "profile.dev.package.vorfeld-engine.opt-level=0"]
        source = ["--git", REPOSITORY.as_uri(), "vorfeld", *unoptimised]
        program = cargo_install(tmp_path / "root", Path(target), *source)
    assert_does_main_job(program, tmp_path)
