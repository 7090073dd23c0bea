"""Find a sheet's headings and the column for the marks, or say what is in doubt."""

import re
import unicodedata

from ..handing_out.course import spellings
from . import moodle
from .cells import is_empty, is_words, name_key
from .rows import MARKS, Doubt, Found, Grid, letter, named

__all__ = ["find_column", "is_maximum", "title_of"]

_STUDENTS = re.compile(
    r"((student|user|full|first|last|display|sis( user| login)?|org ?defined) ?)?"
    r"(name|id|code|number|login)|students?|sid|identifier|surname|e-?mail( address)?"
)
_FACTS = re.compile(rf"{_STUDENTS.pattern}|section|integration id|root account")
# What a platform adds to an assignment's title.
_TRIMMING = re.compile(
    r"\s*(\((\d+|real)\)|(\[.*\])?\s*\| ?\d+|points grade.*)$", re.I | re.DOTALL
)
_WORK = r"(assignment|homework|hw|coursework|problem set)"


def is_maximum(row: list[str]) -> bool:
    return "points possible" in map(name_key, row)  # Canvas's second row


def title_of(heading: str) -> str:
    """A heading without what a platform adds to it: "Quiz (55)" gives "Quiz"."""
    return _TRIMMING.sub("", unicodedata.normalize("NFKC", heading))


def find_column(
    grid: Grid, found: Found, assignment: str, wanted: str | None
) -> tuple[int, int]:
    """The row of headings, and the column that takes the marks."""
    theirs = [grid[index] for index in found.rows.values()]
    others = [i for i in range(len(grid[0])) if i not in found.columns]
    numeric = [i for i in others if not any(is_words(row[i]) for row in theirs)]
    rows = _heading_rows(grid, found, others)

    def doubt(why: str, columns: list[int]) -> Doubt:
        labels = (_label(grid, rows, column) for column in columns)
        return Doubt(why, "--grade-column", labels)

    possible = _possible(grid, found, rows, others) or numeric or others
    if not others:
        raise ValueError("it has no column for the marks; add one, with a heading")
    if wanted:
        cells = [(i, cell) for r in rows for i, cell in enumerate(grid[r])]
        columns = named(wanted, cells, len(grid[0]))
        if len(columns) != 1:
            why = f"{len(columns) or 'no'} columns are called {wanted!r}"
            raise doubt(why, [i for i in columns if i in others] or possible)
        (column,) = columns
        if column in found.columns:
            raise doubt("that column names the students", possible)
        own = [r for r in rows if name_key(wanted) in name_key(grid[r][column])]
        header = (own or rows or [-1])[-1]
    elif not rows:
        raise doubt("it has no row of headings", possible)
    else:
        header = rows[-1]
        proposals = [_propose(grid[r], theirs, others, assignment) for r in rows]
        column, candidates = proposals[-1]
        if any(other != column for other, _ in proposals):
            numbers = " and ".join(str(r + 1) for r in rows[-4:])
            why = f"rows {numbers} could each be the headings"
            raise doubt(why, sorted({*possible, *(c for c, _ in proposals if c >= 0)}))
        if column < 0:
            why = "cannot tell which column takes the marks"
            raise doubt(why, candidates if candidates and len(rows) == 1 else possible)
    if header >= 0:
        _check_one_table(grid, found, header, column)
    return header, column


def _possible(
    grid: Grid, found: Found, rows: list[int], others: list[int]
) -> list[int]:
    """The columns that could take marks. A legend may be wider than the table."""
    near = [grid[r] for r in rows]
    if rows and _STUDENTS.fullmatch(name_key(near[-1][found.columns[0]])):
        gap = max((r for r in range(rows[-1]) if not any(grid[r])), default=0)
        near = [grid[r] for r in rows if r >= gap]
    return [
        i
        for i in others
        if any(row[i] for row in near)
        if not all(_FACTS.fullmatch(name_key(row[i])) for row in near if row[i])
        if not any(row[i] == "(read only)" for row in grid[: found.first])
        if not all(is_words(grid[index][i]) for index in found.rows.values())
        or any(MARKS.search(row[i]) for row in near)
    ]


def _shape(cell: str) -> str:
    """The pattern of letters and digits in a cell: "ab123" and "xy9" are both "a0"."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell))


def _heading_rows(grid: Grid, found: Found, others: list[int]) -> list[int]:
    """The rows above the students that have words where a mark could go."""
    key, theirs = found.columns[0], [grid[index] for index in found.rows.values()]
    ids = {shape for row in theirs if re.search("[0@]", shape := _shape(row[key]))}
    markable = [
        i for i in others if not all(is_words(row[i]) for row in theirs)
    ] or others
    rows: list[int] = []
    sure: list[int] = []
    for index, row in enumerate(grid[: found.first]):
        filled = [cell for cell in row if cell]
        if (
            _shape(row[key]) in ids  # a student who sent nothing
            or is_maximum(row)
            or (row[key].endswith(":") and not all(c.endswith(":") for c in filled))
            or (len(filled) < 2 and not all(row[i] for i in markable))  # a lone title
        ):
            continue
        if _STUDENTS.fullmatch(name_key(row[key])):
            rows.append(index)
            sure.append(index)
        elif any(is_words(row[i]) for i in markable):
            rows.append(index)
    return sure if sure == rows[-1:] else rows


def _propose(
    headings: list[str], theirs: Grid, others: list[int], assignment: str
) -> tuple[int, list[int]]:
    """The column for the marks, if these headings make it clear. Otherwise -1, with
    the columns that are equally likely."""
    if (column := moodle.grade_column(headings, theirs)) is not None:
        return column, []
    name = spellings(assignment)
    exact = rf"({_WORK}\W*\d*\W*)?{name}(\W+(grade|mark|score))?"
    ours = [i for i in others if re.fullmatch(exact, title_of(headings[i]), re.I)]
    if ours:
        return ours[0] if len(ours) == 1 else -1, ours
    similar = [i for i in others if re.search(rf"(?<!\w){name}\b", headings[i], re.I)]
    usual = [i for i in others if MARKS.search(headings[i])]
    if len(usual) == 1 and not similar:
        # The only column of marks may be for a quiz or, if it is filled in, last week.
        plain = rf"({_WORK}|grade|mark|score)s?"
        cells = [row[usual[0]] for row in theirs]
        if re.fullmatch(plain, title_of(headings[usual[0]]), re.I) and all(
            is_empty(cell) or cell.upper() == "EX" for cell in cells
        ):
            return usual[0], []
    return -1, []


def _label(grid: Grid, rows: list[int], column: int) -> str:
    """What to pass as --grade-column: the heading if it is unique, or the letter."""
    heading = next((grid[r][column] for r in reversed(rows) if grid[r][column]), "")
    cells = [(i, cell) for r in rows for i, cell in enumerate(grid[r])]
    usable = heading and not re.search(r'^-|["$`\\!]', heading)
    if usable and named(heading, cells, len(grid[0])) == [column]:
        return heading
    return letter(column)


def _check_one_table(grid: Grid, found: Found, header: int, column: int) -> None:
    """Refuse a second table lower down, if its columns are in another order."""
    key, headings = found.columns[0], list(map(name_key, grid[header]))
    for index in range(found.first, max(found.rows.values())):
        row = list(map(name_key, grid[index]))
        again = (headings[key] and row[key] == headings[key]) or (
            is_words(headings[column]) and headings[column] in row
        )
        is_student = index in found.rows.values()
        if again and not is_student and row[column] != headings[column]:
            raise ValueError(
                f"row {index + 1} begins a second table, with other headings; "
                "give a sheet that has one table"
            )
