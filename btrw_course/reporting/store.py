"""What one run of ``btrw grade`` leaves for the next, in ``DIR/state``.

``class.json`` names the assignment and the students, and remembers which version of a
student's work each hand-entered mark was given for. ``students/<page>.json`` holds one
student's result. Both carry a ``format`` number. A change of layout needs a new number
and must go on reading the old ones; tests/course has a zip of each.
Format 2 adds ``people``, ``aliases``, a result's ``revision`` and a block's ``saved``.
"""

import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..collecting.platforms import Student
from ..running.marking import Block, Result

__all__ = ["Person", "Record", "Store", "write"]

FORMAT = 2


class _Damaged(ValueError):
    pass


@dataclass
class Record:
    """A student's result; ``result`` is None if the notes say why there is none.

    ``version`` identifies the work, and ``conditions`` the tests and limits it met.
    """

    version: str = ""
    conditions: str = ""
    notes: list[str] = field(default_factory=list)
    result: Result | None = None
    revision: int = 1


@dataclass
class Person:
    """What the latest export said of a student, and of the attempt that was graded."""

    key: str = ""
    numbers: list[str] = field(default_factory=list)
    full_name: str = ""
    graded: str = ""
    prefix: str = ""
    sent: str = ""
    late: bool = False


class Store:
    def __init__(self, out: Path, assignment: str) -> None:
        self.folder = out / "state"
        self.assignment = assignment
        path = self.folder / "class.json"
        stored = _read(path) if path.exists() else {}
        if stored.get("assignment", assignment) != assignment:
            raise ValueError(
                f"{out} holds the grades for {stored['assignment']}; "
                f"give {assignment} a folder of its own"
            )
        self.pages: dict[str, str] = stored.get("pages", {})
        self.seen: dict[str, str] = stored.get("seen", {})
        self.marked: dict[str, dict[str, list[str]]] = stored.get("marked", {})
        self.gradebooks: list[str] = stored.get("gradebooks", [])
        self.people = {k: Person(**v) for k, v in stored.get("people", {}).items()}
        self.aliases: dict[str, str] = stored.get("aliases", {})
        self._moves: list[tuple[Path, Path]] = []
        # Refuse a later format now, before anything has been written over.
        for result in self.folder.glob("students/*.json"):
            with suppress(_Damaged):
                _read(result)

    @property
    def names(self) -> dict[str, str]:
        """For each name that a student has or has had, the one that they have now."""
        return self.aliases | {student: student for student in self.pages}

    def save(self) -> None:
        # A renamed student's files are copied first, so an interrupt loses nothing.
        for old, new in self._moves:
            write(new, old.read_bytes())
        keys = ("assignment", "pages", "seen", "marked", "gradebooks", "aliases")
        content = {key: getattr(self, key) for key in keys}
        content["people"] = {name: asdict(p) for name, p in self.people.items()}
        _dump(self.folder / "class.json", content)
        while self._moves:
            self._moves.pop()[0].unlink()

    def enrol(self, students: dict[str, Student]) -> None:
        """Add an export's students. One whose name has changed keeps their marks."""
        heirs: dict[str, str] = {}
        for old in self.pages.keys() - students.keys():
            key = self.people.get(old, Person()).key
            claims = [
                name
                for name, student in students.items()
                if (student.key == key if key else re.fullmatch(student.was, old))
            ]
            heirs |= {old: claims[0]} if len(claims) == 1 else {}
        # Of several rows that were one student, the one with a result goes first.
        for old in sorted(
            heirs, key=lambda o: (not (self.record(o) or Record()).result, o)
        ):
            self._rename(old, heirs[old])
        for name, student in students.items():
            self._give_page(name)
            self.aliases.pop(name, None)
            person = self.people.setdefault(name, Person())
            person.key, person.numbers = student.key, student.numbers
            person.full_name = student.full_name

    def _rename(self, old: str, new: str) -> None:
        if new not in self.pages:
            self._give_page(new)
            places = [(find(old), find(new)) for find in (self._path, self.feedback)]
            self._moves += [(before, now) for before, now in places if before.exists()]
            self.seen[new] = self.seen.get(old, "")
        self.marked[new] = self.marked.pop(old, {}) | self.marked.get(new, {})
        for table in (self.pages, self.seen, self.people):
            table.pop(old, None)
        self.aliases = {a: new if b == old else b for a, b in self.aliases.items()}
        self.aliases[old] = new

    def _give_page(self, student: str) -> None:
        """Give a student a file name that is safe, and distinct, on any system."""
        if student in self.pages:
            return
        stem = (
            re.sub(r"[^\w ()@+-]", "_", student).encode()[:150].decode(errors="ignore")
        )
        if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
            stem += "_"
        taken = {page.casefold() for page in self.pages.values()}
        taken |= {old.stem.casefold() for old, _ in self._moves}
        page, number = stem, 1
        while page.casefold() in taken:
            number += 1
            page = f"{stem}-{number}"
        self.pages[student] = page

    def record(self, student: str) -> Record | None:
        try:
            stored = _read(self._path(student))
            del stored["format"]
            if result := stored["result"]:
                result["blocks"] = [Block(**block) for block in result["blocks"]]
                stored["result"] = Result(**result)
            return Record(**stored)
        except (FileNotFoundError, _Damaged, KeyError, TypeError):
            # Nothing is lost: the work is simply graded again.
            return None

    def keep(self, student: str, record: Record) -> None:
        _dump(self._path(student), asdict(record))

    def _path(self, student: str) -> Path:
        return self.folder / "students" / on_disk(f"{self.pages[student]}.json")

    def feedback(self, student: str) -> Path:
        return self.folder.parent / "feedback" / on_disk(f"{self.pages[student]}.html")


def on_disk(name: str) -> str:
    """A file's name in UTF-8, even in a locale that has only ASCII."""
    return os.fsdecode(name.encode())


def _read(path: Path) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(path.read_bytes())
        newer = stored["format"] > FORMAT
    except (ValueError, KeyError, TypeError) as error:
        raise _Damaged(
            f"{path} is damaged; delete its folder to grade afresh (marks.csv is kept)"
        ) from error
    if newer:
        raise ValueError(
            f"{path} has format {stored['format']}, and this btrw reads up to "
            f"{FORMAT}; upgrade btrw-helpers"
        )
    return stored


def _dump(path: Path, content: dict[str, Any]) -> None:
    write(path, (json.dumps({"format": FORMAT} | content, indent=1) + "\n").encode())


def write(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that an interrupt never leaves half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except PermissionError as error:
        raise ValueError(
            f"cannot write {path}; if a spreadsheet has it open, close it and try again"
        ) from error
    finally:
        draft.unlink(missing_ok=True)
