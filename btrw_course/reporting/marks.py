"""``marks.csv``: the marks and comments that the lecturer enters by hand.

The file is the lecturer's. We add rows for new students, and change a cell only to take
in what the lecturer saved from a marking page.
"""

import difflib
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..handing_out.assignment import Assignment
from .sheets import Sheet, as_text, encode, name_key, number, read_sheet
from .store import write

__all__ = ["Mark", "Marks", "add_rows", "read_marks", "take_in"]

_COLUMNS = ["student", "question", "max", "mark", "comment"]
_NEEDED = {"student", "question", "mark"}


@dataclass(frozen=True)
class Mark:
    value: float | None = None
    comment: str = ""
    # The row that it came from, and anything that the lecturer should know.
    index: int = field(default=0, compare=False)
    cells: dict[str, str] = field(default_factory=dict, compare=False)
    note: str = field(default="", compare=False)


Marks = dict[str, dict[str, Mark]]
# For each name that a student has or has had, the one that they have now.
Names = dict[str, str]


def _open(path: Path) -> Sheet:
    return read_sheet(path, _NEEDED) if path.exists() else Sheet([list(_COLUMNS)])


def _entries(
    path: Path, assignment: Assignment, names: Names
) -> Iterator[tuple[str, str, Mark]]:
    """Each row's student, as it names them, its question and its mark."""
    sheet = _open(path)
    columns = sheet.columns
    if any(columns.count(column) > 1 for column in _COLUMNS):
        raise ValueError(f"{path} has two columns with the same heading")
    points = assignment.points
    whole = {q: sum(points[p] for p in ps) for q, ps in assignment.questions.items()}
    available = whole | points
    for index in range(sheet.header + 1, len(sheet.rows)):
        row = sheet.rows[index]
        cells = dict.fromkeys(_COLUMNS, "") | dict(
            zip(columns, map(str.strip, row), strict=False)
        )
        try:
            _check_shape(row, columns, cells)
            entered = bool(cells["mark"] or cells["comment"])
            student = _find(cells["student"], list(names), "student", entered)
            question = _find(cells["question"], list(available), "question", entered)
            if student and question:
                value = _value(cells["mark"], available[question])
                yield student, question, Mark(value, cells["comment"], index, cells)
        except ValueError as error:
            raise ValueError(f"{path}, row {index + 1}: {error}") from error


def read_marks(path: Path, assignment: Assignment, names: Names) -> Marks:
    """Each student's entries, by question. Anything doubtful is refused, by row."""
    marks: Marks = {student: {} for student in names.values()}
    for name, question, mark in _entries(path, assignment, names):
        earlier = marks[names[name]].setdefault(question, mark)
        if mark == Mark() or mark == earlier:
            continue
        if earlier != Mark():
            other = _find(earlier.cells["student"], list(names), "student", True)
            if other == name:
                raise ValueError(
                    f"{path}, row {mark.index + 1}: "
                    f"{name} has a second entry for {question}"
                )
            # One student had two rows, and both were marked.
            note = f"{question} was marked as {other} and as {name}: the higher counts"
            mark = replace(max(mark, earlier, key=lambda m: m.value or 0), note=note)
        marks[names[name]][question] = mark
    return marks


def take_in(path: Path, assignment: Assignment, names: Names) -> None:
    """Copy into marks.csv the files saved from marking pages, and put those away.

    An entry replaces only what its page knew of, so that no mark is lost unseen.
    """
    for saved in sorted(path.parent.glob("marks-*.csv")):
        if "replaces" not in saved.read_bytes()[:100].decode(errors="replace").replace(
            "\0", ""
        ):
            continue  # The lecturer's own backup, perhaps.
        marks, sheet = read_marks(path, assignment, names), _open(path)
        sheet.rows[sheet.header] += ["comment"] * ("comment" not in sheet.columns)
        for name, question, new in _entries(saved, assignment, names):
            old = marks[names[name]].get(question, Mark())
            filed = [old.value, " ".join(old.comment.split())]
            known = [
                [_value(v, math.inf), c]
                for v, c in json.loads(new.cells["replaces"] or "[]")
            ]
            if old != Mark() and (not known or filed == [new.value, new.comment]):
                continue
            if old != Mark() and filed not in known:
                raise ValueError(
                    f"{saved}, row {new.index + 1}: {question} of {name} was "
                    f"changed in {path.name} too; delete the entry that you do not want"
                )
            if not old.index:
                sheet.rows.append([])
            row = sheet.rows[old.index or -1]
            row += [""] * (len(sheet.columns) - len(row))
            # A mark that was blanked on the page stays, as does a student's older name.
            for column in ["mark", "comment"] + ["student", "question"] * (
                not old.index
            ):
                if new.cells[column] or column == "comment":
                    row[sheet.columns.index(column)] = new.cells[column]
        write(path, encode(sheet.rows, sheet.delimiter))
        write(path.parent / "state" / "taken-in" / saved.name, saved.read_bytes())
        saved.unlink()


def _check_shape(row: list[str], columns: list[str], cells: dict[str, str]) -> None:
    """Catch the slips of a text editor, which would shift or swallow marks."""
    extra = row[len(columns) :]
    split_number = cells["mark"].isdigit() and cells["comment"].isdigit()
    if any(cell.strip() for cell in extra) or (extra and split_number):
        raise ValueError("too many cells; put quotes round a value with a comma in it")
    if re.search(rf"\n.*[,;\t]{re.escape(cells['question'])}[,;\t]", cells["comment"]):
        raise ValueError("the comment opens a quotation mark and does not close it")


def _find(text: str, names: list[str], kind: str, needed: bool) -> str | None:
    found = [name for name in names if as_text(name) == text] or [
        name for name in names if name_key(name) == name_key(text)
    ]
    if text and len(found) == 1:
        return found[0]
    if not needed:
        return None
    close = found or difflib.get_close_matches(text, names, n=1)
    hint = f" (is it {close[0]!r}?)" if close else ""
    raise ValueError(f"there is no {kind} {text!r}{hint}")


def _value(text: str, most: float) -> float | None:
    if not text:
        return None
    plain = re.fullmatch(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", text)
    if not plain or (value := float(text.replace(",", "."))) > most:
        raise ValueError(f"the mark {text!r} is not a number from 0 to {number(most)}")
    return value


def add_rows(path: Path, assignment: Assignment, names: Names) -> None:
    """Give every student a row for each question that is marked by hand."""
    marks, sheet = read_marks(path, assignment, names), _open(path)
    # One question after another, which is the fair way to mark.
    new = [
        {
            "student": as_text(student),
            "question": as_text(question),
            "max": number(assignment.points[question]),
        }
        for question in assignment.by_hand
        for student in sorted(marks, key=str.casefold)
        if question not in marks[student]
    ]
    if new or not path.exists():
        rows = [[cells.get(column, "") for column in sheet.columns] for cells in new]
        write(path, encode(sheet.rows + rows, sheet.delimiter))
