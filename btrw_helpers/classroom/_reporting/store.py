"""What one run of ``btrw grade`` leaves for the next, in ``DIR/state``.

``class.json`` names the assignment and the students, and remembers which version of a
student's work each hand-entered mark was given for. ``students/<page>.json`` holds one
student's result. Both carry a ``format`` number. A change of layout needs a new number
and must go on reading the old ones; tests/classroom/format-1.zip is an example.
"""

import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .._running.marking import Block, Result

__all__ = ["Record", "Store", "write"]

FORMAT = 1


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
        # Refuse a later format now, before anything has been written over.
        for result in self.folder.glob("students/*.json"):
            with suppress(_Damaged):
                _read(result)

    def save(self) -> None:
        keys = ("assignment", "pages", "seen", "marked", "gradebooks")
        _dump(self.folder / "class.json", {key: getattr(self, key) for key in keys})

    def enrol(self, student: str) -> None:
        """Give a student a file name that is safe, and distinct, on any system."""
        if student in self.pages:
            return
        stem = (
            re.sub(r"[^\w ()@+-]", "_", student).encode()[:150].decode(errors="ignore")
        )
        if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
            stem += "_"
        taken = {page.casefold() for page in self.pages.values()}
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
        return self.folder / "students" / f"{self.pages[student]}.json"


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
