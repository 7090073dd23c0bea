"""Digests of what a build depends on, by which a later one can tell what changed."""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path


def digest(value: object) -> str:
    """A digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def files(paths: Iterable[Path]) -> str:
    """A digest of these files' names and contents. Hidden ones do not count."""
    return digest(
        [
            (path.name, hashlib.sha256(path.read_bytes()).hexdigest())
            for path in sorted(paths)
            if path.is_file() and path.name[0] != "."
        ]
    )


def beside(page: Path) -> str:
    """A digest of the files that a page's code may read: those beside it."""
    return files(p for p in page.parent.iterdir() if p.suffix not in (".md", ".ipynb"))


def installed() -> list[str]:
    """Python and every library, each with its version."""
    libraries = sorted(f"{d.name} {d.version}" for d in metadata.distributions())
    return [sys.version, *libraries]


def inside(folder: Path) -> str:
    """A digest of all the files under a folder, apart from compiled ones."""
    return files(path for path in folder.rglob("*") if "__pycache__" not in path.parts)


def surroundings(*folders: Path) -> str:
    """A digest of all that is installed, and of these folders."""
    return digest([installed(), [inside(folder) for folder in folders]])
