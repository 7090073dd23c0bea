"""``marks.csv``: the marks, comments, extensions and adjustments entered by hand.

The file is the lecturer's. We add rows for new students, and change a cell only to show
a mark that came from a marking page. A file that a page saved has the same columns.
"""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..handing_out.assignment import Assignment
from ..sheets.cells import as_text, figure, from_text, name_key, number
from ..sheets.delimited import encode, headed
from ..state.values import EVERYONE, Entry, State
from ..times import read_deadline

__all__ = ["Line", "MarksFile", "called", "read_marks"]

# What the question column may hold besides a question.
_PERSONAL = ("late", "extension", "adjustment", "attempt")
_COLUMNS = ["student", "question", "max", "mark", "comment"]
_NEEDED = {"student", "question", "mark"}
_AGAIN = re.compile(r"(?i)\s+again$")


@dataclass(frozen=True)
class Line:
    """A row of the file that names a holder and a question."""

    index: int
    name: str  # As the row has it, which may be a former name.
    holder: str
    question: str
    entry: Entry
    # Whether the mark is written as "4 again", to confirm it for a new answer.
    again: bool
    cells: Mapping[str, str]


@dataclass(frozen=True)
class MarksFile:
    """A file of marks that has been read, and found to make sense."""

    path: Path
    rows: list[list[str]]
    header: int = 0
    delimiter: str = ","
    decimal_sign: str = "."
    encoding: str = "utf-8"
    data: bytes = b""  # As it was read. Empty if there is no such file yet.
    lines: tuple[Line, ...] = ()
    # The names that have an extension, but are not yet any student's.
    waiting: tuple[str, ...] = ()

    @property
    def columns(self) -> list[str]:
        return [name_key(cell) for cell in self.rows[self.header]]

    def by_holder(self) -> tuple[dict[tuple[str, str], Line], dict[str, str]]:
        """The line for each holder and question; and by holder, any note about it."""
        found: dict[tuple[str, str], Line] = {}
        notes = {}
        for line in self.lines:
            key = line.holder, line.question
            earlier = found.setdefault(key, line)
            if not line.entry or line.entry == earlier.entry:
                continue
            if not earlier.entry:
                found[key] = line
            elif line.name == earlier.name:
                raise ValueError(
                    f"{self.path}, row {line.index + 1}: "
                    f"{called(line.name)} has a second entry for {line.question}"
                )
            else:  # Format 1 gave one student two rows, and both were marked.
                found[key] = max(line, earlier, key=lambda x: x.entry.value or 0)
                notes[line.holder] = (
                    f"{line.question} was marked as {earlier.name} and as {line.name}: "
                    "the higher counts"
                )
        return found, notes

    def updated(self, state: State, assignment: Assignment) -> "MarksFile":
        """The file with the state's marks, and a row for each answer to be marked."""
        found, _ = self.by_holder()
        # One question after another, which is the fair way to mark.
        wanted = [(s, q) for q in assignment.by_hand for s in state.senders]
        blank = set(wanted)
        wanted += [(holder, q) for holder, own in state.marks.items() for q in own]
        rows, most = [list(row) for row in self.rows], _maximums(assignment)
        for holder, question in dict.fromkeys(wanted):
            entry = state.mark(holder, question).entry
            mark = entry.until or entry.mark.replace(".", self.decimal_sign)
            cells = {"mark": mark, "comment": as_text(entry.comment)}
            if line := found.get((holder, question)):
                if line.entry.text == entry.text and not line.again:
                    continue
                row = rows[line.index]
            elif entry or (holder, question) in blank:
                rows.append(row := [])
                cells["student"] = as_text(called(holder))
                cells["question"] = as_text(question)
                cells["max"] = number(most[question]) if question in most else ""
            else:
                continue
            columns = [name_key(cell) for cell in rows[self.header]]
            if entry.comment and "comment" not in columns:
                columns.append("comment")
                rows[self.header].append("comment")
            row += [""] * (len(columns) - len(row))
            for place, column in enumerate(columns):
                row[place] = cells.get(column, row[place])
        return _with_lines(replace(self, rows=rows), state, assignment)

    def has_changed_on_disk(self) -> bool:
        return self.path.exists() and self.path.read_bytes() != self.data

    def to_bytes(self) -> bytes:
        return encode(self.rows, self.delimiter)


def called(holder: str) -> str:
    """A holder's name as the lecturer writes it."""
    return "everyone" if holder == EVERYONE else holder


def read_marks(path: Path, state: State, assignment: Assignment) -> MarksFile:
    """Read a file of marks, which may not exist yet. Refuse any row that is unclear."""
    if not path.exists():
        return MarksFile(path, [list(_COLUMNS)])
    data = path.read_bytes()
    table, header = headed(path, _NEEDED, state.settings.encoding)
    sign = table.decimal(".")
    file = MarksFile(
        path, table.rows, header, table.delimiter, sign, table.encoding, data
    )
    if any(file.columns.count(column) > 1 for column in _COLUMNS):
        raise ValueError(f"{path} has two columns with the same heading")
    return _with_lines(file, state, assignment)


def _maximums(assignment: Assignment) -> dict[str, float]:
    """The marks available for each question, and for each of its cells."""
    points = assignment.points
    whole = {q: sum(points[p] for p in ps) for q, ps in assignment.questions.items()}
    return whole | points


def _with_lines(file: MarksFile, state: State, assignment: Assignment) -> MarksFile:
    names = {"everyone": EVERYONE, **state.names}
    most, total = _maximums(assignment), sum(assignment.points.values())
    students, questions = _Finder(names), _Finder([*most, *_PERSONAL])
    columns, lines, waiting = file.columns, [], []
    for index, row in enumerate(file.rows):
        # Sorting may put rows above the headings, and pasting may repeat the headings.
        if list(map(name_key, row)) == columns:
            continue
        cells = dict.fromkeys(_COLUMNS, "") | dict(zip(columns, row, strict=False))
        is_entered = bool(cells["mark"] or cells["comment"])
        if index < file.header and not (
            questions.find(cells["question"]) or students.find(cells["student"])
        ):
            continue  # A title.
        try:
            _check_shape(row, columns, cells)
            question = questions.find(cells["question"])
            name = students.find(cells["student"])
            if is_entered and not question:
                raise ValueError(questions.complaint("question", cells["question"]))
            if is_entered and not name:
                # Only an extension may be granted before the work comes.
                if question != "extension":
                    raise ValueError(students.complaint("student", cells["student"]))
                waiting.append(repr(cells["student"]) + students.hint(cells["student"]))
            if name and question:
                holder = names[name]
                mark, again = _AGAIN.subn("", cells["mark"])
                entry = Entry(comment=from_text(cells["comment"]))
                if mark and question in most:
                    entry = _for_question(entry, mark, most[question])
                elif mark:
                    count = len(state.attempts.get(state.sender(holder), []))
                    entry = _personal(entry, mark, question, total, count)
                line = Line(index, name, holder, question, entry, bool(again), cells)
                lines.append(line)
        except ValueError as error:
            raise ValueError(f"{file.path}, row {index + 1}: {error}") from error
    return replace(file, lines=tuple(lines), waiting=tuple(waiting))


def _for_question(entry: Entry, mark: str, most: float) -> Entry:
    """Add a question's mark, which may be given in parts, as in 2+3.5+4."""
    whole = figure(mark)
    given = [figure(part.strip()) for part in mark.split("+")]
    given = given if whole is None else [whole]
    parts = [round(part, 4) for part in given if part is not None and part >= 0]
    if len(parts) < len(given) or round(sum(parts), 4) > most:
        raise ValueError(f"the mark {mark!r} is not a number from 0 to {number(most)}")
    return replace(entry, value=round(sum(parts), 4), parts=parts if parts[1:] else [])


def _personal(entry: Entry, mark: str, kind: str, total: float, attempts: int) -> Entry:
    """Add the value of an adjustment, an attempt's number, or a number of days."""
    value = figure(mark)
    if kind == "adjustment":
        if value is None or abs(value) > total:
            most = number(total)
            raise ValueError(f"{mark!r} is not a number from -{most} to {most}")
        if not entry.comment:
            raise ValueError("an adjustment needs its reason, as the comment")
    elif kind == "attempt":
        if value is None or value not in range(1, attempts + 1):
            raise ValueError(f"there is no attempt {mark!r}: see attempts.csv")
    elif kind == "extension" and value is None:
        return replace(entry, until=_new_deadline(mark))
    # A spreadsheet may have turned a date into 46330.
    elif value is None or not 0 <= value <= 366:
        raise ValueError(f"{mark!r} is not a number of days")
    return replace(entry, value=round(value, 4))


def _new_deadline(mark: str) -> str:
    try:
        return read_deadline(mark).isoformat(" ")
    except ValueError:
        raise ValueError(
            f"{mark!r} is not a number of days, or a time such as 2026-10-31 17:00"
        ) from None


def _check_shape(row: list[str], columns: list[str], cells: dict[str, str]) -> None:
    """Catch the slips of a text editor, which would shift or swallow marks."""
    extra = row[len(columns) :]
    split_number = cells["mark"].isdigit() and cells["comment"].isdigit()
    if any(extra) or (extra and split_number):
        raise ValueError("too many cells; put quotes round a value with a comma in it")
    if re.search(rf"\n.*[,;\t]{re.escape(cells['question'])}[,;\t]", cells["comment"]):
        raise ValueError("the comment opens a quotation mark and does not close it")


class _Finder:
    """Finds a name, though a spreadsheet or a typist has changed its case or spacing,
    or has left off its id."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = {as_text(name): name for name in names}
        self.loose: dict[str, list[str]] = {}
        self.without_id: dict[str, list[str]] = {}
        for name in self.exact.values():
            self.loose.setdefault(name_key(name), []).append(name)
            short = name_key(re.sub(r" \([^()]+\)$", "", name))
            self.without_id.setdefault(short, []).append(name)

    def find(self, text: str) -> str | None:
        if text in self.exact:
            return self.exact[text]
        found = self._like(text)
        return found[0] if text and len(found) == 1 else None

    def complaint(self, kind: str, text: str) -> str:
        return f"there is no {kind} {text!r}{self.hint(text)}"

    def hint(self, text: str) -> str:
        close = self._like(text) or difflib.get_close_matches(text, self.exact, n=1)
        return f" (is it {' or '.join(map(repr, close))}?)" if close else ""

    def _like(self, text: str) -> list[str]:
        key = name_key(text)
        return self.loose.get(key) or self.without_id.get(key, [])
