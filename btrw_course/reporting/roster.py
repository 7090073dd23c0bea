"""The platform's own grade sheet: find each student in it, and fill in one column.

The sheet is edited as text, so that every other byte goes back as it came.
"""

import itertools
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from ..handing_out.course import spellings
from .sheets import name_key, number, read_text
from .store import Person

__all__ = ["Roster", "RosterOptions"]

_FIGURE = re.compile(r"\d+([.,]\d+)?")
# How Canvas, Blackboard and Brightspace head a column of marks.
_GRADES = re.compile(r"\(\d+\)$|\| ?\d+$|points grade|^(grade|mark|score)s?$", re.I)
_MOST = re.compile(r"(?:Total Pts: *(?:up to )?|MaxPoints:)(\d+)")
_LATE = re.compile(r"\d+ \w+ late$")  # Moodle's status, in English


@dataclass(frozen=True)
class RosterOptions:
    """The sheet, and the headings that the lecturer has named."""

    path: Path
    id_column: str | None = None
    grade_column: str | None = None
    encoding: str | None = None


def _split(text: str, delimiter: str) -> list[list[re.Match[str]]]:
    """Each row's fields, with their places in the text."""
    field = re.compile(rf'"(?:[^"]|"")*"(?=[{delimiter}\r\n]|\Z)|[^{delimiter}\r\n]*')
    rows: list[list[re.Match[str]]] = [[]]
    place = int(text.startswith("\ufeff"))
    while place <= len(text) and (found := field.match(text, place)):
        rows[-1].append(found)
        place = found.end() + 1 + text.startswith("\r\n", found.end())
        if not text.startswith(delimiter, found.end()):
            rows.append([])
    return rows


def _value(field: re.Match[str]) -> str:
    text = field[0]
    quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return (text[1:-1].replace('""', '"') if quoted else text).strip()


def _id_key(text: str) -> str:
    # Brightspace writes #123. A spreadsheet may have made 123.0 of it.
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name_key(text.lstrip("#")))


def _number_key(text: str) -> str:
    found = re.fullmatch(r"\D+(\d+)", text)  # Moodle's "Participant 123", translated
    return _id_key(found[1]) if found else ""


def _name_key(text: str) -> str:
    return " ".join(sorted(re.findall(r"\w+", name_key(text))))


def _is_maximum(row: list[str]) -> bool:
    return "points possible" in map(name_key, row)  # Canvas's second row


class Roster:
    """A grade sheet, and ``rows``: the row of each student who is certainly in it."""

    def __init__(
        self, options: RosterOptions, assignment: str, people: dict[str, Person]
    ) -> None:
        self.path = options.path
        # Any one-byte code page survives a round trip through Latin-1.
        self.text, self.encoding = read_text(self.path, options.encoding or "latin-1")
        self.delimiter = max(",;\t|", key=self._regularity)
        rows = [
            row for row in _split(self.text, self.delimiter) if any(map(_value, row))
        ]
        filled = [sum(map(bool, map(_value, row))) for row in rows]
        # A title may stand above the headings, which are the first full row.
        start = next(
            (i for i, n in enumerate(filled) if n > max(1, max(filled) / 2)), None
        )
        if start is None:
            raise ValueError(
                f"{self.path} is no grade sheet: it has no row of headings"
            )
        self.headings = list(map(_value, rows[start]))
        self.fields = rows[start + 1 :]
        blanks = [""] * len(self.headings)
        self.table = [
            [*map(_value, row), *blanks][: len(blanks)] for row in self.fields
        ]
        self.id_columns, self.rows = self._find_students(options.id_column, people)
        self.column = self._find_grades(options.grade_column, assignment)

    def _regularity(self, delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _split(self.text, delimiter) if row[1:])
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    def _ask(self, option: str, why: str, columns: Iterable[int]) -> ValueError:
        choices = json.dumps([self.headings[i] for i in columns], ensure_ascii=False)
        return ValueError(
            f"{self.path}: {why}; pass {option} with one of {choices[1:-1]}"
        )

    def _named(self, option: str, heading: str) -> int:
        keys, wanted = list(map(name_key, self.headings)), name_key(heading)
        found = [i for i, key in enumerate(keys) if key == wanted] or [
            i for i, key in enumerate(keys) if wanted in key
        ]
        if len(found) != 1:
            why = f"{len(found)} columns are called {heading!r}"
            raise self._ask(option, why, found or range(len(keys)))
        return found[0]

    def _pair(
        self,
        columns: tuple[int, ...],
        key: Callable[[str], str],
        known: dict[str, list[str]],
    ) -> dict[str, int]:
        """The students who fit exactly one row, which fits nobody else."""
        rows: dict[str, list[int]] = {}
        for index, row in enumerate(self.table):
            rows.setdefault(key(" ".join(row[i] for i in columns)), []).append(index)
        fits = {
            student: {index for text in texts if text for index in rows.get(text, [])}
            for student, texts in known.items()
        }
        claims = Counter(index for found in fits.values() for index in found)
        return {
            s: min(f) for s, f in fits.items() if len(f) == 1 and claims[min(f)] == 1
        }

    def _find_students(
        self, heading: str | None, people: dict[str, Person]
    ) -> tuple[tuple[int, ...], dict[str, int]]:
        ids = {s: list(map(_id_key, p.numbers or [s])) for s, p in people.items()}
        moodle = {s: ids[s] for s, p in people.items() if p.key.startswith("Moodle")}
        names = {s: [_name_key(p.full_name or s)] for s, p in people.items()}
        every = range(len(self.headings))
        single: list[tuple[int, ...]] = [
            (i,) for i in ([self._named("--id-column", heading)] if heading else every)
        ]
        # A first name and a last name may have a column each.
        double: list[tuple[int, ...]] = (
            [] if heading else list(itertools.pairwise(every))
        )
        by_id = [
            (c, self._pair(c, _id_key, ids))
            for c in single
            if heading or self._is_key(*c)
        ]
        by_id += [(c, self._pair(c, _number_key, moodle)) for c in single]
        by_name = [(c, self._pair(c, _name_key, names)) for c in single + double]
        # Ids count first, lest a namesake stand in for a student. But a few numbers may
        # agree by chance, where the export's ids are not the sheet's.
        enough = max(1, *(len(rows) / 2 for _, rows in by_name))
        found = [f for f in by_id if len(f[1]) >= enough] or [
            f for f in by_name if f[1]
        ]
        if not found:
            raise self._ask(
                "--id-column", "no column names the export's students", every
            )
        columns, best = max(found, key=lambda f: len(f[1]))
        rivals = [c[0] for c, rows in found if len(rows) == len(best) and rows != best]
        if rivals:
            why = "several columns could name the students"
            raise self._ask("--id-column", why, [columns[0], *rivals])
        # A team's number is no student's. Its name is then in other rows only.
        cells = [set(map(_name_key, row)) - {""} for row in self.table]
        known = set().union(*cells)
        return columns, {
            student: index
            for student, index in best.items()
            if names[student][0] in cells[index] or names[student][0] not in known
        }

    def _is_key(self, column: int) -> bool:
        # A mark of 12 is not student 12.
        return not _GRADES.search(self.headings[column])

    def _cells(self, column: int) -> list[str]:
        return [self.table[index][column] for index in self.rows.values()]

    def _find_grades(self, heading: str | None, assignment: str) -> int:
        others = [i for i in range(len(self.headings)) if i not in self.id_columns]
        if heading:
            column = self._named("--grade-column", heading)
            if column in self.id_columns:
                raise self._ask(
                    "--grade-column", "that column names the students", others
                )
            return column
        numeric = [
            i
            for i in others
            if all(not c or _FIGURE.fullmatch(c) for c in self._cells(i))
        ]
        title = re.compile(rf"(?<!\w){spellings(assignment)}\b", re.I)
        named = [i for i in numeric if title.search(self.headings[i])]
        # In any language, Moodle's grade stands just before its maximum, 100.00.
        before_maximum = [
            i
            for i in numeric
            if i + 1 in numeric
            and all(map(_number_key, self._cells(self.id_columns[0])))
            and re.fullmatch(
                r"\d+[.,]\d\d", "|".join({row[i + 1] for row in self.table})
            )
        ]
        usual = [i for i in numeric if _GRADES.search(self.headings[i])]
        # A lone column that has marks in it may be last week's.
        found = (
            named
            or before_maximum
            or [i for i in usual[:1] if usual == [i] and not any(self._cells(i))]
        )
        if len(found) != 1:
            why = "cannot tell which column takes the marks"
            raise self._ask("--grade-column", why, found or usual or others)
        return found[0]

    def _is_student(self, row: list[str]) -> bool:
        return any(row[i] for i in self.id_columns) and not _is_maximum(row)

    def missing(self) -> list[str]:
        """Who is in the sheet, and matches nobody in the export."""
        taken = set(self.rows.values())
        shown = sorted({0, 1, *self.id_columns} - {self.column})
        return [
            " ".join(filter(None, (row[i] for i in shown)))
            for index, row in enumerate(self.table)
            if index not in taken and self._is_student(row)
        ]

    def is_late(self, student: str) -> bool:
        return student in self.rows and any(
            map(_LATE.search, self.table[self.rows[student]])
        )

    def maximum(self) -> str:
        """What the platform takes the assignment to be out of, if the sheet says."""
        said = _MOST.findall(self.headings[self.column])
        said += [row[self.column] for row in self.table if _is_maximum(row)]
        for column, heading in enumerate(self.headings):
            said += self._cells(column) if heading.lower().startswith("maxim") else []
        return next(
            (number(float(s.replace(",", "."))) for s in said if _FIGURE.fullmatch(s)),
            "",
        )

    def filled(self, totals: dict[str, str]) -> bytes:
        """The sheet with these students' totals in it."""
        figures = [
            c for row in self.table for c in row if re.fullmatch(r"\d+[.,]\d+", c)
        ]
        comma = any("," in c for c in figures) or (
            self.delimiter == ";" and not figures
        )
        text = self.text
        for student in sorted(
            totals.keys() & self.rows.keys(), key=self.rows.__getitem__, reverse=True
        ):
            row = self.fields[self.rows[student]]
            total = totals[student].replace(".", ",") if comma else totals[student]
            field = row[min(self.column, len(row) - 1)]
            if self.delimiter in total or field[0].startswith('"'):
                total = f'"{total}"'
            # A spreadsheet may leave out the empty fields at the end of a row.
            short = self.delimiter * (self.column + 1 - len(row))
            text = (
                text[: field.end() if short else field.start()]
                + short
                + total
                + text[field.end() :]
            )
        return text.encode(self.encoding)
