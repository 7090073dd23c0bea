"""The list of assignments, made from the handouts that the book holds.

``btrw release`` makes its list here too, so this module needs no Sphinx.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from .. import edition

PAGE = "book/assignments"
_PLACE = re.compile(r"<!-- *The list of assignments.*?-->")


@dataclass(frozen=True)
class Entry:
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

    def belongs(self, left_out: set[str]) -> bool:
        """An assignment leaves an edition with any chapter that it needs."""
        needs = {edition.CHAPTERS.get(number) for number in self.chapters}
        return edition.belongs(self.name, left_out) and not needs & left_out

    def line(self, address: str) -> str:
        links = [
            f"[{number}]({Path(edition.CHAPTERS[number]).name}.ipynb)"
            for number in self.chapters
            if number in edition.CHAPTERS
        ]
        listed = " and ".join(filter(None, [", ".join(links[:-1]), *links[-1:]]))
        chapters = f" (chapter{'s' * (len(links) > 1)} {listed})" if links else ""
        stop = "." * bool(links or self.title[-1] not in ".?!")
        parts = (f"- **{self.title}**{chapters}{stop}", self.summary, address)
        marks = f"{self.marks:g} mark{'s' * (self.marks != 1)}"
        return f"{' '.join(filter(None, parts))} ({marks})."


def entries(root: Path) -> list[Entry]:
    """The handouts in a book, whether or not its edition keeps them."""
    found = []
    for path in sorted((root / "book" / "handouts").glob("*.ipynb")):
        try:
            found.append(Entry.of(path.stem, json.loads(path.read_bytes())))
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is not a notebook: {error}") from None
    return found


def listed(page: str, offered: Iterable[Entry], link: str) -> str:
    """The page with its list filled in. In ``link``, {0} is an assignment's name."""
    lines = [entry.line(link.format(quote(entry.name))) for entry in offered]
    return _PLACE.sub(lambda _: "\n".join(lines) or "None is set at present.", page)


def follow_sources(app: Any, config: Any) -> None:
    """Renew the handouts, and take down any that an earlier build left on the site."""
    root, out = Path(app.srcdir), Path(app.outdir)
    _renew(root)
    kept = {entry.name for entry in _kept(root)}
    for copy in list(out.glob("notebooks/assignment-*.ipynb")):
        if (name := copy.stem.removeprefix("assignment-")) not in kept:
            older = [p for p in out.glob("_downloads/*/*.ipynb") if p.stem == name]
            for path in (copy, *older):
                path.unlink()


def _kept(root: Path) -> list[Entry]:
    return [entry for entry in entries(root) if entry.belongs(edition.dropped(root))]


def _renew(root: Path) -> None:
    """Only a clone has sources: a book from ``btrw copy`` keeps its handouts."""
    sources = root / "assignments" / "source"
    if not sources.is_dir():
        return
    if find_spec("nbgrader"):
        # The course's package builds on this one, so it is run and not imported.
        command = [sys.executable, "-m", "btrw_course.handing_out.offering", str(root)]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if run.returncode:
            raise ValueError(f"cannot make the handouts: {run.stderr.strip()}")
        return
    names = {p.stem for p in sources.glob("*/*.ipynb") if p.stem == p.parent.name}
    if odd := names ^ {entry.name for entry in entries(root)}:
        raise ValueError(
            f"book/handouts and assignments/source differ in {', '.join(sorted(odd))}: "
            'run pip install -e ".[classroom]", and build again'
        )


def fill(app: Any, page: str, source: list[str]) -> None:
    """Put the list on its page."""
    if page == PAGE:
        link = "[Download the handout](handouts/{0}.ipynb)"
        source[0] = listed(source[0], _kept(Path(app.srcdir)), link)
