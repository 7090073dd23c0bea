"""``marks.csv``: the marks, comments, extensions and adjustments entered by hand.

The file is the lecturer's. We add rows for new students, and change a cell only to take
in what was saved from a marking page.
"""

import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from ..disk import write
from ..handing_out.assignment import Assignment
from ..sheets.cells import as_text, figure, from_text, name_key, number
from ..sheets.delimited import encode, headed
from .settings import moment

__all__ = ["Entry", "MarksFile"]

# What the question column may hold besides a question.
_PERSONAL = ("late", "extension", "adjustment")

_COLUMNS = ["student", "question", "max", "mark", "comment"]
_NEEDED = {"student", "question", "mark"}


@dataclass(frozen=True)
class Entry:
    """A mark and its comment. An extension may have a time, ``until``, for a mark."""

    value: float | None = None
    comment: str = ""
    until: datetime | None = None
    # The row that it came from, and anything that the lecturer should know.
    index: int = field(default=0, compare=False)
    cells: dict[str, str] = field(default_factory=dict, compare=False)
    note: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        return self != Entry()

    @property
    def mark(self) -> str:
        return str(self.until or "") if self.value is None else number(self.value)

    @property
    def text(self) -> str:
        return f"{self.mark} {self.comment}".rstrip()


class MarksFile:
    """marks.csv, or a file saved from a page. Anything doubtful is refused, by row."""

    def __init__(
        self, path: Path, assignment: Assignment, names: dict[str, str]
    ) -> None:
        """``names`` has, for each name that a student has had, the present one."""
        self.path, self.assignment, self.names = path, assignment, names
        self.rows, self.header, self.delimiter = [list(_COLUMNS)], 0, ","
        self._comma, self._changed = False, not path.exists()
        if path.exists():
            table, self.header = headed(path, _NEEDED)
            self.rows, self.delimiter = table.rows, table.delimiter
            self._comma = table.decimal(".") == ","
        if any(self.columns.count(column) > 1 for column in _COLUMNS):
            raise ValueError(f"{path} has two columns with the same heading")
        points = assignment.points
        whole = {
            q: sum(points[p] for p in ps) for q, ps in assignment.questions.items()
        }
        self._most = whole | points
        # By row, the names with an extension that are not yet any student's.
        self.waiting: dict[int, str] = {}

    @property
    def columns(self) -> list[str]:
        return [name_key(cell) for cell in self.rows[self.header]]

    def each(self) -> Iterator[tuple[str, str, Entry]]:
        """Each row's student, as it names them, its question and its entry."""
        columns = self.columns
        students, questions = _Finder(self.names), _Finder([*self._most, *_PERSONAL])
        for index in range(self.header + 1, len(self.rows)):
            row = self.rows[index]
            cells = dict.fromkeys(_COLUMNS, "") | dict(zip(columns, row, strict=False))
            if list(map(name_key, row)) == columns:
                continue  # Two files were pasted together.
            try:
                _check_shape(row, columns, cells)
                entered = bool(cells["mark"] or cells["comment"])
                question = questions.find(cells["question"], "question", entered)
                # An extension is granted before the work comes.
                may_wait = question == "extension" and question not in self._most
                student = students.find(
                    cells["student"], "student", entered and not may_wait
                )
                if entered and not student:
                    self.waiting[index] = repr(cells["student"]) + students.hint(
                        cells["student"]
                    )
                if student and question:
                    entry = self._entry(question, cells["mark"], cells["comment"])
                    yield student, question, replace(entry, index=index, cells=cells)
            except ValueError as error:
                raise ValueError(f"{self.path}, row {index + 1}: {error}") from error

    def _entry(self, question: str, mark: str, comment: str) -> Entry:
        value, comment = figure(mark), from_text(comment)
        if not mark:
            pass
        elif question in self._most:
            if value is None or not 0 <= value <= self._most[question]:
                most = number(self._most[question])
                raise ValueError(f"the mark {mark!r} is not a number from 0 to {most}")
        elif question == "adjustment":
            most = number(sum(self.assignment.points.values()))
            if value is None or abs(value) > float(most):
                raise ValueError(f"{mark!r} is not a number from -{most} to {most}")
            if not comment:
                raise ValueError("an adjustment needs its reason, as the comment")
        elif question == "extension" and re.match(r"\d{4}-\d\d-\d\d", mark):
            return Entry(None, comment, moment(mark))
        # A spreadsheet may have turned a date into 46330.
        elif value is None or not 0 <= value <= 366:
            time = ", or a time such as 2026-10-31 17:00" * (question == "extension")
            raise ValueError(f"{mark!r} is not a number of days{time}")
        return Entry(value, comment)

    def entries(self) -> dict[str, dict[str, Entry]]:
        """Each student's entries, by question."""
        found: dict[str, dict[str, Entry]] = {s: {} for s in self.names.values()}
        called: dict[tuple[str, str], str] = {}
        for name, question, entry in self.each():
            student = self.names[name]
            earlier = found[student].setdefault(question, entry)
            if not entry:
                continue
            other = called.setdefault((student, question), name)
            if earlier and entry != earlier:
                if other == name:
                    raise ValueError(
                        f"{self.path}, row {entry.index + 1}: "
                        f"{name} has a second entry for {question}"
                    )
                # One student had two rows, and both were marked.
                higher = max(entry, earlier, key=lambda e: e.value or 0)
                note = f"{question} was marked as {other} and as {name}"
                entry = replace(higher, note=f"{note}: the higher counts")
            found[student][question] = entry
        return found

    def put(self, student: str, question: str, entry: Entry, old: Entry) -> Entry:
        """Write an entry in the place of an old one, or else in a new row."""
        self._changed = True
        if entry.comment and "comment" not in self.columns:
            self.rows[self.header].append("comment")
        mark = entry.mark.replace(".", ",") if self._comma else entry.mark
        cells = {"mark": mark, "comment": as_text(entry.comment)}
        if not old.index:
            self.rows.append([])
            cells |= {"student": as_text(student), "question": as_text(question)}
            cells["max"] = number(self._most.get(question, 0))
        index, columns = old.index or len(self.rows) - 1, self.columns
        row = self.rows[index] + [""] * (len(columns) - len(self.rows[index]))
        self.rows[index] = [cells.get(c, x) for c, x in zip(columns, row, strict=False)]
        return replace(entry, index=index)

    def add_rows(self, students: list[str]) -> None:
        """Give these students a row for each question that is marked by hand."""
        found = self.entries()
        # One question after another, which is the fair way to mark.
        for question in self.assignment.by_hand:
            for student in students:
                if question not in found[student]:
                    self.put(student, question, Entry(), Entry())

    def save(self) -> None:
        if self._changed:
            write(self.path, encode(self.rows, self.delimiter))
            self._changed = False


def _check_shape(row: list[str], columns: list[str], cells: dict[str, str]) -> None:
    """Catch the slips of a text editor, which would shift or swallow marks."""
    extra = row[len(columns) :]
    split_number = cells["mark"].isdigit() and cells["comment"].isdigit()
    if any(extra) or (extra and split_number):
        raise ValueError("too many cells; put quotes round a value with a comma in it")
    if re.search(rf"\n.*[,;\t]{re.escape(cells['question'])}[,;\t]", cells["comment"]):
        raise ValueError("the comment opens a quotation mark and does not close it")


class _Finder:
    """Knows a name as we wrote it, or as a spreadsheet or a typist has left it."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = {as_text(name): name for name in names}
        self.loose: dict[str, list[str]] = {}
        for name in self.exact.values():
            self.loose.setdefault(name_key(name), []).append(name)
        self.short: dict[str, list[str]] = {}
        for name in self.exact.values():
            key = name_key(re.sub(r" \([^()]+\)$", "", name))  # without the id
            self.short.setdefault(key, []).append(name)

    def find(self, text: str, kind: str, needed: bool) -> str | None:
        if text in self.exact:
            return self.exact[text]
        found = self._like(text)
        if text and len(found) == 1:
            return found[0]
        if not needed:
            return None
        raise ValueError(f"there is no {kind} {text!r}{self.hint(text)}")

    def hint(self, text: str) -> str:
        close = self._like(text) or difflib.get_close_matches(text, self.exact, n=1)
        return f" (is it {' or '.join(map(repr, close))}?)" if close else ""

    def _like(self, text: str) -> list[str]:
        return self.loose.get(name_key(text)) or self.short.get(name_key(text), [])
