"""The platform's own grade sheet: find each student in it, and fill in one column."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Self

from ..collecting.platforms import Sender
from ..handing_out.course import spellings
from ..state.values import Person, Timing
from . import moodle
from .cells import Table, figure, is_empty, is_workbook, name_key
from .columns import find_column, is_maximum, title_of
from .delimited import Delimited, readings
from .rows import Doubt, Found, Grid, find_rows, letter, named
from .timing import read_timings

__all__ = ["Choices", "Roster", "SheetFile"]

_MOST = re.compile(r"(?:Total Pts: *(?:up to )?|MaxPoints: ?)(\d+(?:\.\d+)?)")
_MAXIMUM = re.compile(r"max(imum)?( (grade|mark|points|score))?|out of")
# How Blackboard and Brightspace head a column that an import would write to.
_IMPORTED = re.compile(r"\[.*\] *\| ?\d+$|grade <.*>$", re.I)


@dataclass(frozen=True)
class Choices:
    """The lecturer's --id-column, --grade-column and --worksheet."""

    id_column: str | None = None
    grade_column: str | None = None
    worksheet: str | None = None


class SheetFile:
    """A CSV file or a workbook, with each table in it that might be the class's."""

    def __init__(self, name: str, data: bytes, encoding: str | None = None) -> None:
        self.name, self.data, self.encoding = name, data, "utf-8"
        self.suffix = PurePath(name).suffix.lower() or ".csv"
        self.tables: list[Table] = []
        try:
            if is_workbook(data):
                from .workbook import worksheets  # openpyxl is slow to import.

                self.suffix = ".xlsm" if self.suffix == ".xlsm" else ".xlsx"
                self.tables += worksheets(data)
            else:
                best, *others = readings(data, encoding)
                self.encoding = best.encoding
                self.tables += [best, *(t for t in others if len(_grid(t)[0]) > 1)]
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error

    @classmethod
    def at(cls, path: Path, encoding: str | None = None) -> Self:
        if not path.is_file():
            raise ValueError(f"there is no file {path}, to be the grade sheet")
        return cls(str(path), path.read_bytes(), encoding)

    def teams(self, senders: dict[str, Person]) -> dict[str, list[Sender]]:
        found = (moodle.teams(_grid(table), senders) for table in self.tables)
        return next(filter(None, found), {})

    def roster(
        self, assignment: str, people: dict[str, Person], choices: Choices
    ) -> "Roster":
        try:
            table, found = self._find(assignment, people, choices)
            return Roster(table, found, assignment, choices.grade_column)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from error

    def _find(
        self, assignment: str, people: dict[str, Person], choices: Choices
    ) -> tuple[Table, Found]:
        """The one table that lists the students, and where they are in it."""
        sheets = [table for table in self.tables if table.name]
        tables = self.tables
        if sheets and choices.worksheet:
            wanted = name_key(choices.worksheet)
            tables = [sheet for sheet in sheets if name_key(sheet.name) == wanted]
            if not tables:
                why = f"no worksheet is called {choices.worksheet!r}"
                raise Doubt(why, "--worksheet", (sheet.name for sheet in sheets))
        heading = choices.id_column
        if name_key(heading or "") in moodle.TEAM and any(
            p.team for p in people.values()
        ):
            heading = None  # The teams have become their members.
        placed, doubts = [], []
        for table in tables:
            try:
                if found := find_rows(_grid(table), people, heading):
                    placed.append((table, found))
            except Doubt as doubt:
                doubts.append((table, doubt))
        names = [t.name for t, _ in [*placed, *doubts] if t.name]
        if len(names) > 1:
            placed = [p for p in placed if _is_meant(*p, assignment, choices)]
            if len(placed) != 1 or doubts:
                raise Doubt(
                    "several worksheets list the students", "--worksheet", names
                )
        elif doubts and (not placed or doubts[0][0] is tables[0]):
            raise doubts[0][1]
        if not placed:
            some = "; ".join([*people][:3] + (["…"] if len(people) > 3 else []))
            raise ValueError(
                f"no column names the export's students, who are {some}. Is it this "
                "class's sheet? If its accents are garbled, pass --encoding"
            )
        return max(placed, key=lambda pair: len(pair[1].rows))


def _grid(table: Table) -> Grid:
    """The table's rows, padded to the same width."""
    width = max(map(len, table.rows), default=0)
    return [row + [""] * (width - len(row)) for row in table.rows] or [[""]]


def _is_meant(table: Table, found: Found, assignment: str, choices: Choices) -> bool:
    """Has this worksheet the column that was asked for, or the assignment's name?"""
    above = [cell for row in table.rows[: found.first] for cell in enumerate(row)]
    if choices.grade_column:
        return bool(named(choices.grade_column, above, len(_grid(table)[0])))
    texts = [table.name, *(text for _, text in above)]
    return any(re.search(spellings(assignment), text, re.I) for text in texts)


class Roster:
    """The class's table. ``rows`` has the row of each student who is surely in it."""

    def __init__(
        self, table: Table, found: Found, assignment: str, wanted: str | None
    ) -> None:
        self.table, self.grid = table, _grid(table)
        self.id_columns, self.rows = found.columns, found.rows
        self.header, self.column = find_column(self.grid, found, assignment, wanted)
        blank = [""] * len(self.grid[0])
        self.headings = self.grid[self.header] if self.header >= 0 else blank
        self._theirs = [self.grid[index] for index in self.rows.values()]
        self._moodles_column = moodle.grade_column(self.headings, self._theirs)
        self.is_moodle = self._moodles_column is not None

    def heading(self, column: int) -> str:
        return self.headings[column] or letter(column)

    @property
    def letter(self) -> str:
        return letter(self.column)

    def cell(self, student: str) -> str:
        """What the sheet had where the student's mark goes."""
        text = self.grid[self.rows[student]][self.column]
        return "" if is_empty(text) else text

    def kept(self, student: str) -> str:
        """What is in the mark's cell, if that must be kept: an excusal, say."""
        if student not in self.rows:
            return ""
        if self.table.is_fixed(self.rows[student], self.column):
            return "a formula or a merged cell"
        return self.cell(student) if figure(self.cell(student)) is None else ""

    def missing(self) -> list[str]:
        """Who is in the sheet, and matches nobody in the export."""
        taken = set(self.rows.values())
        shown = sorted({0, 1, *self.id_columns} - {self.column})
        return [
            " ".join(
                row[i] for i in shown if i in self.id_columns or figure(row[i]) is None
            ).strip()
            + (f" [{row[self.column]}]" if not is_empty(row[self.column]) else "")
            for index, row in enumerate(self.grid)
            if index > self.header and index not in taken and self._is_student(row)
        ]

    def _is_student(self, row: list[str]) -> bool:
        # Canvas lists the account through which a teacher sees a student's view.
        dummy = name_key(row[0]) in ("student, test", "test student")
        dummy |= row[:2] == ["Student", "Test"] or row == self.headings
        return any(row[i] for i in self.id_columns) and not (dummy or is_maximum(row))

    def timings(self) -> dict[str, Timing]:
        """What the sheet says about when each student's work came, if anything."""
        rows = {student: self.grid[index] for student, index in self.rows.items()}
        if self._moodles_column is not None:
            return moodle.read_timings(self.headings, rows, self._moodles_column)
        title = title_of(self.headings[self.column])
        return read_timings(self.headings, rows, title, self.grid)

    def maximum(self) -> float | None:
        """What the platform takes the assignment to be out of, if the sheet says."""
        heading = self.headings[self.column]
        said = _MOST.findall(heading)
        said += [row[self.column] for row in self.grid if is_maximum(row)]
        for column, text in enumerate(self.headings):
            key = name_key(text).removeprefix(f"{name_key(heading)} - ")
            if _MAXIMUM.fullmatch(key) or (
                self.is_moodle and column == self.column + 1
            ):
                said += [row[column] for row in self._theirs]
        return next((most for most in map(figure, said) if most is not None), None)

    def left_out(self) -> set[int]:
        """The other columns of marks. Importing them would undo any change that has
        been made on the platform since the sheet was downloaded."""
        if not isinstance(self.table, Delimited):
            return set()
        keys = list(map(name_key, self.headings))
        risky = {i for i, heading in enumerate(keys) if _IMPORTED.search(heading)}
        is_canvas = keys[0] in ("student", "lastname") and {"id", "section"} <= {*keys}
        if is_canvas and ("sis login id" in keys or any(map(is_maximum, self.grid))):
            risky = set(range(keys.index("section") + 1, len(keys)))
        return risky - {self.column, *self.id_columns}

    def filled(self, totals: dict[str, str]) -> bytes:
        """The sheet with these students' totals in it."""
        marks = {
            self.rows[student]: total
            for student, total in totals.items()
            if student in self.rows and not self.kept(student)
        }
        if isinstance(self.table, Delimited) and (gone := self.left_out()):
            place = self.column - sum(column < self.column for column in gone)
            return self.table.without(gone).filled(place, marks)
        return self.table.filled(self.column, marks)
