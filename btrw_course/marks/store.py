"""What one run of ``btrw grade`` leaves for the next, in ``DIR/state``.

``class.json`` has the assignment, the students, the settings, and the answer that each
mark by hand was given for. ``students/<page>.json`` has one student's work and result.
Both carry a ``format`` number. A change of layout needs a new number and must go on
reading the old ones; tests/course has a zip of each.
"""

import json
import re
import secrets
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..collecting.notebooks import Cell
from ..collecting.platforms import Person, Student
from ..disk import on_disk, write
from ..handing_out.assignment import Assignment
from ..running.results import Block, Result
from .answers import fingerprints
from .migration import migrate
from .settings import Settings

__all__ = ["Record", "Stamp", "Store"]

FORMAT = 3


class _Damaged(ValueError):
    pass


@dataclass
class Record:
    """A student's result; ``result`` is None if the notes say why there is none.

    ``version`` identifies the work, and ``conditions`` the tests and limits it met.
    With its ``cells``, it can meet new tests though no later export has it.
    """

    version: str = ""
    conditions: str = ""
    notes: list[str] = field(default_factory=list)
    result: Result | None = None
    revision: int = 1
    confine: bool = True
    cells: list[Cell] = field(default_factory=list)

    def answers(self, assignment: Assignment) -> dict[str, str]:
        blocks = self.result.blocks if self.result else []
        return fingerprints(self.version, blocks, assignment)


@dataclass
class Stamp:
    """An entry of marks.csv as we last saw it, and the answer that it was given for."""

    entry: str
    answer: str
    source: str = "marks.csv"
    # The draft on a marking page that it came from, if any.
    draft: str = ""
    # By draft, each entry that disagrees with it, and that entry's source.
    rivals: dict[str, list[str]] = field(default_factory=dict)
    unsure: bool = False


class Store:
    def __init__(self, out: Path, assignment: Assignment) -> None:
        self.out, self.folder = out, out / "state"
        self.assignment = assignment.name
        path = self.folder / "class.json"
        stored = _read(path) if path.exists() else {}
        if stored.get("assignment", self.assignment) != self.assignment:
            raise ValueError(
                f"{out} holds the grades for {stored['assignment']}; "
                f"give {self.assignment} a folder of its own"
            )
        # Refuse a later format now, before anything has been written over.
        for result in self.folder.glob("students/*.json"):
            with suppress(_Damaged):
                _read(result)
        self.pages: dict[str, str] = stored.get("pages", {})
        self._moves: list[tuple[Path, Path]] = []
        if stored.get("format", FORMAT) < 3:
            stored = migrate(stored, lambda s: self.record(s).answers(assignment))
        # A browser keeps this folder's drafts under this name, wherever it is moved.
        self.id: str = stored.get("id") or secrets.token_hex(8)
        self.settings = Settings(**stored.get("settings", {}))
        self.gradebooks: list[str] = stored.get("gradebooks", [])
        self.aliases: dict[str, str] = stored.get("aliases", {})
        self.people = {
            s: Person(**stored.get("people", {}).get(s, {})) for s in self.pages
        }
        # By student and question: the answer on the latest pages, and on the first.
        self.shown: dict[str, dict[str, str]] = stored.get("shown", {})
        self.first: dict[str, dict[str, str]] = stored.get("first", {})
        self.stamps = {
            student: {question: Stamp(**stamp) for question, stamp in own.items()}
            for student, own in stored.get("stamps", {}).items()
        }
        # For each draft on a marking page, the last of its saves that was taken in.
        self.taken: dict[str, int] = stored.get("taken", {})

    def save(self) -> None:
        # A renamed student's files are copied first, so an interrupt loses nothing.
        for old, new in self._moves:
            write(new, old.read_bytes())
        keys = (
            *("assignment", "id", "settings", "pages", "people", "aliases"),
            *("gradebooks", "shown", "first", "stamps", "taken"),
        )
        _dump(self.folder / "class.json", {key: getattr(self, key) for key in keys})
        while self._moves:
            self._moves.pop()[0].unlink()

    @property
    def names(self) -> dict[str, str]:
        """For each name that a student has or has had, the one that they have now."""
        return self.aliases | {student: student for student in self.pages}

    @property
    def students(self) -> list[str]:
        """Who gets a final mark: everyone but a team whose members are known."""
        own = (name for name, person in self.people.items() if not person.members)
        return sorted(own, key=str.casefold)

    @property
    def senders(self) -> list[str]:
        """Whose work is run and marked: each team, and each student who is in none."""
        return sorted({*map(self.sender, self.students)}, key=str.casefold)

    def sender(self, student: str) -> str:
        return self.people[student].team or student

    def enrol(self, students: dict[str, Student]) -> None:
        """Add an export's students. One whose name has changed keeps their marks."""
        heirs: dict[str, str] = {}
        for old in self.pages.keys() - students.keys():
            key = self.people[old].key
            claims = [
                name
                for name, student in students.items()
                if (student.key == key if key else re.fullmatch(student.was, old))
            ]
            heirs |= {old: claims[0]} if len(claims) == 1 else {}
        # Of several rows that were one student, the one with a result goes first.
        for old in sorted(heirs, key=lambda o: (not self.record(o).result, o)):
            self._rename(old, heirs[old])
        for name, student in students.items():
            self._give_page(name)
            self.aliases.pop(name, None)
            person = self.people.setdefault(name, Person())
            person.key, person.numbers = student.key, student.numbers
            person.full_name, person.team = student.full_name, ""
        for name, student in students.items():
            if student.members:
                self.form_team(name, student.members)

    def form_team(self, team: str, members: list[Student]) -> None:
        if members:
            self.enrol({member.name: member for member in members})
            for person in self.people.values():
                person.team = "" if person.team == team else person.team
            for member in members:
                self.people[member.name].team = team
                self.people[member.name].prefix = member.prefix
        known = self.people[team].members
        self.people[team].members = [member.name for member in members] or known or []

    def _rename(self, old: str, new: str) -> None:
        if new not in self.pages:
            self._give_page(new)
            places = [(find(old), find(new)) for find in (self._path, self.feedback)]
            self._moves += [(before, now) for before, now in places if before.exists()]
        self.stamps[new] = self.stamps.pop(old, {}) | self.stamps.get(new, {})
        del self.pages[old]
        tables: list[dict[str, Any]]
        tables = [self.people, self.shown, self.first, self.settings.listed]
        for table in tables:
            if old in table:
                table.setdefault(new, table.pop(old))
        for person in self.people.values():
            person.team = new if person.team == old else person.team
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

    def record(self, student: str) -> Record:
        """The stored result; or an empty one, and the work is simply graded again."""
        try:
            stored = _read(self._path(student))
            del stored["format"]
            if result := stored["result"]:
                result["blocks"] = [Block(**block) for block in result["blocks"]]
                stored["result"] = Result(**result)
            stored["cells"] = [Cell(**cell) for cell in stored.get("cells", [])]
            return Record(**stored)
        except (FileNotFoundError, _Damaged, KeyError, TypeError):
            return Record()

    def keep(self, student: str, record: Record) -> None:
        _dump(self._path(student), asdict(record))

    def _path(self, student: str) -> Path:
        return self.folder / "students" / on_disk(f"{self.pages[student]}.json")

    def feedback(self, student: str) -> Path:
        return self.out / "feedback" / on_disk(f"{self.pages[student]}.html")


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
    text = json.dumps({"format": FORMAT} | content, indent=1, default=asdict)
    write(path, f"{text}\n".encode())
