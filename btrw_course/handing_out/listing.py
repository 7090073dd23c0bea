"""The list of assignments, made from what their handouts say of themselves."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import nbformat

from ..edition import Edition
from .course import sources_in, support_files
from .labels import is_oral, public

PAGE = "book/assignments"
# Where the metadata of a handout in the book keep the digest of its source.
MADE_FROM = "btrw_source"
_PLACE = re.compile(r"<!-- *The list of assignments.*?-->")


@dataclass(frozen=True)
class Listed:
    """What a handout says of itself in its first Markdown cell."""

    name: str
    title: str
    summary: str
    chapters: list[int]
    marks: float

    @classmethod
    def of(cls, name: str, handout: Mapping[str, Any]) -> Self:
        cells = handout["cells"]
        texts = ("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        text = next(texts, "")
        title = re.search(r"^# +(.+)", text, re.M)
        summary = re.search(r"(^>.*\n?)+", text, re.M)
        # The numbers in a link's address are not those of chapters.
        plain = re.sub(r"\]\([^)]*\)|\[", "", text)
        goes = re.search(
            r"Goes with ((chapters? +\d+|\d+\b(?! *marks)|,|and|to| )+)", plain, re.I
        )
        numbers = re.findall(r"(\d+)(?: to (\d+))?", goes[1] if goes else "")
        tags = [cell["metadata"].get("nbgrader", {}) for cell in cells]
        return cls(
            name,
            title[1].strip() if title else name,
            " ".join(re.sub(r"(?m)^>", "", summary[0]).split()) if summary else "",
            [n for a, b in numbers for n in range(int(a), int(b or a) + 1)],
            sum(t.get("points", 0) for t in tags if t.get("grade") or t.get("task")),
        )

    def belongs(self, edition: Edition) -> bool:
        """An assignment leaves an edition with any chapter that it needs."""
        needs = set(map(edition.numbered, self.chapters))
        return edition.holds(f"{self.name}.ipynb") and not needs & edition.left_out

    def line(self, edition: Edition, address: str) -> str:
        links = [
            f"[{number}]({quote(Path(edition.chapters[number]).name)}.ipynb)"
            for number in self.chapters
            if number in edition.chapters
        ]
        listed = " and ".join(filter(None, [", ".join(links[:-1]), *links[-1:]]))
        word = "chapters" if len(links) > 1 else "chapter"
        chapters = f" ({word} {listed})" if links else ""
        stop = "." if links or self.title[-1] not in ".?!" else ""
        parts = (f"- **{self.title}**{chapters}{stop}", self.summary, address)
        marks = "1 mark" if self.marks == 1 else f"{self.marks:g} marks"
        return f"{' '.join(filter(None, parts))} ({marks})."


def entries(root: Path) -> list[Listed]:
    """The handouts in a book, whether or not its edition keeps them."""
    found = []
    for path in sorted((root / "book" / "handouts").glob("*.ipynb")):
        try:
            found.append(Listed.of(path.stem, json.loads(path.read_bytes())))
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is not a notebook: {error}") from None
    return found


def source_digest(source_notebook: Path) -> str:
    """A digest of an assignment's text and files, whatever ends their lines."""
    cells = json.loads(source_notebook.read_bytes())["cells"]
    parts = ["".join(cell["source"]).encode() for cell in cells]
    for path, data in support_files(source_notebook).items():
        parts += [path.as_posix().encode(), data.replace(b"\r\n", b"\n")]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def stale(root: Path) -> list[str]:
    """The assignments whose handout in the book is not of their source as it now is."""
    sources = sources_in(root / "assignments" / "source")
    made = {path.stem: path for path in root.glob("book/handouts/*.ipynb")}
    fresh = {n for n in sources.keys() & made if _is_made_from(sources[n], made[n])}
    return sorted({*sources, *made} - fresh)


def _is_made_from(source_notebook: Path, handout: Path) -> bool:
    made = nbformat.reads(handout.read_bytes(), 4)
    if MADE_FROM in made.metadata:
        return bool(made.metadata[MADE_FROM] == source_digest(source_notebook))
    # A handout of release 1.2 has no digest. It must have each line that is not secret.
    cells = nbformat.reads(source_notebook.read_bytes(), 4).cells
    lines = {s for c in cells if not is_oral(c) for s in public(c).splitlines() if s}
    return lines <= {line for c in made.cells for line in public(c).splitlines()}


def kept(edition: Edition) -> list[Listed]:
    """The handouts that an edition offers."""
    return [entry for entry in entries(edition.root) if entry.belongs(edition)]


def listed(edition: Edition, page: str, offered: Iterable[Listed], link: str) -> str:
    """The page with its list filled in. In ``link``, {0} is an assignment's name."""
    lines = [entry.line(edition, link.format(quote(entry.name))) for entry in offered]
    return _PLACE.sub(lambda _: "\n".join(lines) or "None is set at present.", page)
