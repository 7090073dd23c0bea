"""Which of the book's pages an edition keeps, and what it is called.

An edition is a _toc.yml and a _config.yml. This module needs no Sphinx.
"""

import re
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

CHAPTERS = {
    number: f"book/{number:02}-{name}"
    for number, name in enumerate(
        [
            *("model", "journeys", "martingales", "asymptotics", "kolmogorov"),
            *("generating-functions", "limit-laws", "your-own-walker"),
            *("memory", "tracks", "proofs"),
        ],
        start=1,
    )
}
REFERENCE = [
    f"book/{name}"
    for name in (
        *("index", "laboratory", "assignments", "lecturers", "run", "results"),
        *("notation", "paper-notes", "api", "bibliography", "terms"),
    )
]
# Any other page is a lecturer's, and is left as written.
OWN = frozenset([*CHAPTERS.values(), *REFERENCE])

_LINK = re.compile(r"\[([^][]*)\]\(([^()\s:]+)\)")


def chapter(page: str) -> int | None:
    """The number of one of the book's chapters, which it keeps in every edition."""
    return next((number for number, name in CHAPTERS.items() if name == page), None)


def pages(root: Path) -> list[str]:
    """The pages in the table of contents, in order, such as "book/01-model"."""
    return _files(_settings(root / "_toc.yml"))


def title(root: Path) -> str:
    """What the edition is called."""
    return str(_settings(root / "_config.yml").get("title", ""))


def dropped(root: Path) -> set[str]:
    """The book's pages that the edition leaves out."""
    return set(OWN - set(pages(root)))


def belongs(file: str, left_out: set[str]) -> bool:
    """Is this file part of an edition without these pages?

    A chapter takes with it whatever begins with its number: its handout, its deck and
    its problems.

    >>> [belongs(f"book/slides/0{n}-any.md", {"book/02-journeys"}) for n in (1, 2)]
    [True, False]
    """
    path = PurePosixPath(file)
    numbers = tuple(f"{chapter(page):02}-" for page in left_out if chapter(page))
    return path.with_suffix("").as_posix() not in left_out and not any(
        part.startswith(numbers) for part in path.parts
    )


def linked_page(address: str) -> str:
    """The page that a link means, if it is a link to one of the book's.

    >>> linked_page("../../book/07-limit-laws.ipynb#the-record")
    'book/07-limit-laws'
    """
    found = re.fullmatch(
        r"(?:\.\./)*(?:book/)?([\w-]+)(?:\.ipynb|\.md)?(#.*)?", address
    )
    return f"book/{found[1]}" if found else ""


def unlinked(markdown: str, left_out: set[str]) -> str:
    """The text, with each link to one of these pages made plain.

    >>> unlinked("See [here](09-memory.ipynb#two-times).", {"book/09-memory"})
    'See here.'
    """
    return _LINK.sub(
        lambda link: link[1] if linked_page(link[2]) in left_out else link[0], markdown
    )


def _settings(path: Path) -> dict[str, Any]:
    try:
        settings = yaml.safe_load(path.read_text("utf-8-sig")) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    if not isinstance(settings, dict):
        raise ValueError(f"cannot read {path}: it should be lines of 'name: value'")
    return settings


def _files(entry: Any) -> list[str]:
    if isinstance(entry, list):
        return [file for item in entry for file in _files(item)]
    if not isinstance(entry, dict):
        return []
    own = [str(entry[key]) for key in ("root", "file") if key in entry]
    return [re.sub(r"\.(ipynb|md)$", "", file) for file in own] + _files(
        list(entry.values())
    )
