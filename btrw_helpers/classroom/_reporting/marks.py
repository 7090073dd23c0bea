"""``marks.csv``: the marks and comments that the lecturer enters by hand.

The file is the lecturer's. We add rows for new students, and change no cell.
"""

import difflib
import re
from dataclasses import dataclass
from pathlib import Path

from .._handing_out.assignment import Assignment
from .sheets import Sheet, as_text, encode, name_key, number, read_sheet
from .store import write

__all__ = ["Mark", "Marks", "add_rows", "read_marks"]

_COLUMNS = ["student", "question", "max", "mark", "comment"]
_NEEDED = {"student", "question", "mark"}


@dataclass(frozen=True)
class Mark:
    value: float | None = None
    comment: str = ""


Marks = dict[str, dict[str, Mark]]


def read_marks(path: Path, assignment: Assignment, students: list[str]) -> Marks:
    """Each student's entries, by question. Anything doubtful is refused, by row."""
    marks: Marks = {student: {} for student in students}
    if not path.exists():
        return marks
    sheet = read_sheet(path, _NEEDED)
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
            student = _find(cells["student"], students, "student", entered)
            question = _find(cells["question"], list(available), "question", entered)
            if not (student and question):
                continue
            mark = Mark(_value(cells["mark"], available[question]), cells["comment"])
            earlier = marks[student].get(question, Mark())
            if entered and earlier not in (Mark(), mark):
                raise ValueError(f"{student} has a second entry for {question}")
            marks[student][question] = mark if entered else earlier
        except ValueError as error:
            raise ValueError(f"{path}, row {index + 1}: {error}") from error
    return marks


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


def add_rows(path: Path, assignment: Assignment, students: list[str]) -> None:
    """Give every student a row for each question that is marked by hand."""
    marks = read_marks(path, assignment, students)
    sheet = read_sheet(path, _NEEDED) if path.exists() else Sheet([_COLUMNS])
    # One question after another, which is the fair way to mark.
    new = [
        {
            "student": as_text(student),
            "question": as_text(question),
            "max": number(assignment.points[question]),
        }
        for question in assignment.by_hand
        for student in students
        if question not in marks[student]
    ]
    if new or not path.exists():
        rows = [[cells.get(column, "") for column in sheet.columns] for cells in new]
        write(path, encode(sheet.rows + rows, sheet.delimiter))
