"""The platform's own grade sheet: find each student in it, and fill in one column."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..collecting.platforms import Person, Student
from ..handing_out.course import spellings
from . import moodle
from .cells import Table, figure, is_empty, name_key
from .columns import find_column, is_maximum, title_of
from .delimited import Delimited, readings
from .rows import Doubt, Found, Grid, find_rows, letter, named
from .timing import Timing, is_day_first, read_timing
from .workbook import Worksheet, is_workbook, worksheets

__all__ = ["Choices", "Roster", "SheetFile"]

_MOST = re.compile(r"(?:Total Pts: *(?:up to )?|MaxPoints: ?)(\d+(?:\.\d+)?)")
_MAXIMUM = re.compile(r"max(imum)?( (grade|mark|points|score))?|out of")
# How Blackboard and Brightspace head a column that an import would write to.
_IMPORTED = re.compile(r"\[.*\] *\| ?\d+$|grade <.*>$", re.I)


@dataclass(frozen=True)
class Choices:
    """What the lecturer has said of the sheet, where it left a doubt."""

    id_column: str | None = None
    grade_column: str | None = None
    worksheet: str | None = None


class SheetFile:
    """A CSV file or a workbook, with each table that might be the class's."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        if not path.is_file():
            raise ValueError(f"there is no file {path}, to be the grade sheet")
        self.data = path.read_bytes()
        self.tables: list[Table] = []
        self.suffix = path.suffix.lower() or ".csv"
        if is_workbook(path):
            self.suffix = ".xlsm" if self.suffix == ".xlsm" else ".xlsx"
            self.tables += worksheets(path)
        else:
            # Any one-byte code page survives a round trip through Latin-1.
            found = readings(path, *([encoding] if encoding else ["cp1252", "latin-1"]))
            self.tables += [t for t in found if t is found[0] or len(_grid(t)[0]) > 1]

    def teams(self, senders: dict[str, Person]) -> dict[str, list[Student]]:
        found = (moodle.teams(_grid(table), senders) for table in self.tables)
        return next(filter(None, found), {})

    def roster(
        self, assignment: str, people: dict[str, Person], choices: Choices
    ) -> "Roster":
        try:
            table, found = self._find(assignment, people, choices)
            return Roster(table, found, assignment, choices.grade_column)
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from error

    def _find(
        self, assignment: str, people: dict[str, Person], choices: Choices
    ) -> tuple[Table, Found]:
        sheets = [table for table in self.tables if isinstance(table, Worksheet)]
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
        names = [t.name for t, _ in [*placed, *doubts] if isinstance(t, Worksheet)]
        if len(names) > 1:
            placed = [p for p in placed if _is_meant(*p, assignment, choices)]
            if len(placed) != 1 or doubts:
                raise Doubt(
                    "several worksheets list the students", "--worksheet", names
                )
        elif doubts and (not placed or doubts[0][0] is tables[0]):
            raise doubts[0][1]
        if not placed:
            raise ValueError(
                "no column names the export's students, who are "
                f"{'; '.join(list(people)[:3])}{'; …' * (len(people) > 3)}. Is it this "
                "class's sheet? If its accents are garbled, pass --encoding"
            )
        return max(placed, key=lambda pair: len(pair[1].rows))


def _grid(table: Table) -> Grid:
    width = max(map(len, table.rows), default=0)
    return [row + [""] * (width - len(row)) for row in table.rows] or [[""]]


def _is_meant(table: Table, found: Found, assignment: str, choices: Choices) -> bool:
    """Has this worksheet the column that was asked for, or the assignment's name?"""
    above = [cell for row in table.rows[: found.first] for cell in enumerate(row)]
    if choices.grade_column:
        return bool(named(choices.grade_column, above, len(_grid(table)[0])))
    texts = [getattr(table, "name", ""), *(text for _, text in above)]
    return any(re.search(spellings(assignment), text, re.I) for text in texts)


class Roster:
    """The class's table: ``rows`` has each student who is certainly in it."""

    def __init__(
        self, table: Table, found: Found, assignment: str, wanted: str | None
    ) -> None:
        self.table, self.grid = table, _grid(table)
        self.id_columns, self.rows = found.columns, found.rows
        self.header, self.column = find_column(self.grid, found, assignment, wanted)
        blank = [""] * len(self.grid[0])
        self.headings = self.grid[self.header] if self.header >= 0 else blank
        self._theirs = [self.grid[index] for index in self.rows.values()]
        self._day_first = is_day_first(self.grid)
        self._is_moodle = moodle.grade_column(self.headings, self._theirs) is not None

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
        """What is there, if it is not to be written over: an excusal, say."""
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

    def timing(self, student: str) -> Timing | None:
        if student not in self.rows:
            return None
        row = self.grid[self.rows[student]]
        status = (
            moodle.status(self.headings, row, self.column) if self._is_moodle else None
        )
        title = title_of(self.headings[self.column])
        return read_timing(self.headings, row, title, status, self._day_first)

    def maximum(self) -> float | None:
        """What the platform takes the assignment to be out of, if the sheet says."""
        heading = self.headings[self.column]
        said = _MOST.findall(heading)
        said += [row[self.column] for row in self.grid if is_maximum(row)]
        for column, text in enumerate(self.headings):
            key = name_key(text).removeprefix(f"{name_key(heading)} - ")
            if _MAXIMUM.fullmatch(key) or (
                self._is_moodle and column == self.column + 1
            ):
                said += [row[column] for row in self._theirs]
        return next((most for most in map(figure, said) if most is not None), None)

    def left_out(self) -> set[int]:
        """The columns whose old cells the platform would import over newer ones."""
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
