#!/usr/bin/env python3
"""Packs `vorfeld`, the `vorfeld-ace` beside it and their licences: archive.py PROGRAM OUT.tar.gz"""

import sys
import tarfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
DOCUMENTS = ["README.md", "LICENSE", "THIRD-PARTY-LICENSES.txt"]


def pack(program: Path, archive: Path) -> None:
    with tarfile.open(archive, "w:gz", dereference=True) as packed:
        for file in [
            program,
            program.with_stem("vorfeld-ace"),
            *(REPOSITORY / name for name in DOCUMENTS),
        ]:
            packed.add(file, f"vorfeld/{file.name}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    pack(Path(sys.argv[1]), Path(sys.argv[2]))
