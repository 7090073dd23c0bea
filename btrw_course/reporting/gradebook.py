"""``grades.csv``: the automatic marks and the lecturer's, added up."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from ..handing_out.assignment import Assignment, digest
from .marks import Mark
from .sheets import as_text, encode, name_key, number, read_sheet
from .store import Record, Store, write

__all__ = ["AWAITING", "Row", "is_edited", "stale", "tally", "write_gradebook"]

AWAITING = "awaiting marks"


@dataclass
class Row:
    """A student's line of the gradebook, as text."""

    student: str
    marks: dict[str, str]
    total: str
    max: str
    notes: list[str]

    @property
    def is_finished(self) -> bool:
        return not {"", AWAITING} & set(self.marks.values())


def tally(
    student: str, record: Record, marks: dict[str, Mark], assignment: Assignment
) -> Row:
    """Add up a student's marks. Work that could not be graded is blank, total too."""
    automatic = record.result.scores if record.result else {}
    entered = {name: m.value for name, m in marks.items() if m.value is not None}
    scores = automatic | entered
    cells, earned = {}, []
    for question, parts in assignment.questions.items():
        if question in entered and question not in parts:
            parts = [question]
        known = [scores[part] for part in parts if part in scores]
        earned += known
        if len(known) == len(parts):
            cells[question] = number(sum(known))
        else:
            cells[question] = AWAITING if record.result else ""
    notes = record.notes + (record.result.notes if record.result else [])
    if overruled := [name for name in entered if name not in assignment.by_hand]:
        notes.append(f"mark set by hand: {', '.join(overruled)}")
    if waiting := [question for question, cell in cells.items() if cell == AWAITING]:
        notes.append(f"{AWAITING}: {', '.join(waiting)}")
    notes += [mark.note for mark in marks.values() if mark.note]
    total = "" if "" in cells.values() else number(sum(earned))
    return Row(student, cells, total, number(sum(assignment.points.values())), notes)


def stale(
    store: Store, student: str, version: str, marks: dict[str, Mark]
) -> list[str]:
    """The questions whose hand-entered mark was given for other work than this.

    A new or altered entry belongs to the version that the last feedback page showed.
    """
    before = store.marked.get(student, {})
    now = store.marked[student] = {}
    for question, mark in marks.items():
        if mark.value is not None:
            entry = f"{number(mark.value)} {mark.comment}".strip()
            kept = question in before and before[question][0] == entry
            shown = store.seen.get(student, version)
            now[question] = before[question] if kept else [entry, shown]
    store.seen[student] = version
    return [question for question, (_, marked) in now.items() if marked != version]


def is_edited(path: Path, store: Store) -> bool:
    """Does the gradebook hold anything that we did not write? Saving it is no edit."""
    if not path.exists():
        return False
    try:
        return _fingerprint(read_sheet(path, {"student"}).rows) not in store.gradebooks
    except ValueError:
        return True


def write_gradebook(
    path: Path, rows: list[Row], assignment: Assignment, store: Store
) -> None:
    table = [["student", *map(as_text, assignment.questions), "total", "max", "notes"]]
    for row in rows:
        student, notes = as_text(row.student), as_text("; ".join(row.notes))
        table.append([student, *row.marks.values(), row.total, row.max, notes])
    if is_edited(path, store):
        backups = (path.with_name(f"grades-edited-{n}.csv") for n in count(1))
        write(next(b for b in backups if not b.exists()), path.read_bytes())
    # Both old and new are ours, whichever an interrupt leaves on the disk.
    store.gradebooks.append(_fingerprint(table))
    store.save()
    write(path, encode(table))
    store.gradebooks = store.gradebooks[-1:]
    store.save()


def _fingerprint(rows: list[list[str]]) -> str:
    cells = ([name_key(cell).replace(",", ".") for cell in row] for row in rows)
    return digest([row for row in cells if any(row)])
