#!/usr/bin/env python3
"""Writes THIRD-PARTY-LICENSES.txt: the licence notices of the Rust crates in the program.

Every release file carries a copy. Run this after a change to Cargo.lock; a test checks it.
"""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[2]
NOTICES = REPOSITORY / "THIRD-PARTY-LICENSES.txt"

# The platforms of release.yml.
TARGETS = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]

INTRODUCTION = """\
The vorfeld program contains code from the Rust standard library and, on one platform or
another, from the crates below. Each licence text follows the crates that it belongs to."""

NOTICE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)(?!.*\.rs$)", re.I)
RULER = "=" * 80


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--quiet"]
    return subprocess.check_output(command, cwd=REPOSITORY, encoding="utf-8")


def linked_crates() -> list[Any]:
    """The metadata of other people's crates, without those that only build or test the program."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo(
        "tree", "--package=vorfeld", "--edges=normal,no-proc-macro", "--prefix=none", *targets
    )
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.M))
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    packages = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    return [
        each for each in packages if each["source"] and (each["name"], each["version"]) in linked
    ]


def mit_licence(holders: str) -> str:
    """For code that is offered under the MIT licence but comes without its text."""
    own = (REPOSITORY / "LICENSE").read_text(encoding="utf-8")
    return f"MIT License\n\nCopyright (c) {holders}\n\n{own[own.index('Permission is') :].strip()}"


def licence_texts(crate: Any) -> list[str]:
    """Also those in subfolders, which cover bundled code such as mimalloc's C."""
    files = Path(crate["manifest_path"]).parent.rglob("*")
    named = sorted(file for file in files if file.is_file() and NOTICE_FILE.match(file.name))
    if named:
        texts = (file.read_text(encoding="utf-8") for file in named)
        return [
            "\n".join(line.rstrip() for line in text.strip("\n").splitlines()) for text in texts
        ]
    if crate["license"] == "CC0-1.0":
        return ["Dedicated to the public domain under CC0 1.0, which asks for no notice."]
    if "MIT" not in re.split(r" OR |/", crate["license"] or ""):
        raise SystemExit(f"error: {crate['name']} has no licence file, and is not under MIT.")
    return [mit_licence(f"the authors of {crate['name']}")]


def notices() -> str:
    owners: dict[str, set[str]] = defaultdict(set)
    owners[mit_licence("The Rust Project Contributors")].add("The Rust standard library")
    for crate in linked_crates():
        for text in licence_texts(crate):
            owners[text].add(f"{crate['name']} {crate['version']} ({crate['license']})")
    sections = sorted(
        "\n".join([RULER, *sorted(names), "", text]) for text, names in owners.items()
    )
    return "\n\n".join([INTRODUCTION, *sections]) + "\n"


if __name__ == "__main__":
    NOTICES.write_text(notices(), encoding="utf-8", newline="\n")
