"""Find each student's row in a sheet, before anything is known of its headings."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..state.values import Person
from .cells import is_words, name_key

__all__ = ["MARKS", "Doubt", "Found", "find_rows", "letter", "named", "words_key"]

# How Canvas, Blackboard and Brightspace head a column of marks, and how people do.
MARKS = re.compile(r"\(\d+\)$|\| ?\d+$|points grade|^(grade|mark|score)s?$", re.I)

Grid = list[list[str]]
Columns = tuple[int, ...]


class Doubt(ValueError):
    """A question for the lecturer, with the answers that the flag will take."""

    def __init__(self, why: str, flag: str, choices: Iterable[str]) -> None:
        listed = ", ".join(f'"{" ".join(c.split())}"' for c in dict.fromkeys(choices))
        super().__init__(f"{why}; pass {flag} with one of {listed}")


@dataclass(frozen=True)
class Found:
    """The columns that name the students, and the row of each who is surely there."""

    columns: Columns
    rows: dict[str, int]

    @property
    def first(self) -> int:
        return min(self.rows.values())


def letter(column: int) -> str:
    """A name such as "column D", for a column whose heading is blank or repeated."""
    letters = ""
    while column >= 0:
        column, place = divmod(column, 26)
        letters, column = chr(ord("A") + place) + letters, column - 1
    return f"column {letters}"


def named(wanted: str, headings: Iterable[tuple[int, str]], width: int) -> list[int]:
    """The columns that a flag means: by letter, by whole heading, or else by part."""
    key, cells = name_key(wanted), [(i, name_key(text)) for i, text in headings]
    return sorted(
        {i for i in range(width) if name_key(letter(i)) == key}
        or {i for i, text in cells if text == key}
        or {i for i, text in cells if key in text}
    )


def words_key(text: str) -> str:
    """The same for "Lee, Ann" and "Ann Lee"."""
    return " ".join(sorted(re.findall(r"\w+", name_key(text))))


def _id_key(text: str) -> str:
    # Brightspace writes #123. A spreadsheet may have made 123.0 of it.
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name_key(text.lstrip("#")))


def _participant_key(text: str) -> str:
    found = re.fullmatch(r"\D+(\d+)", text)  # Moodle's "Participant 123", translated
    return _id_key(found[1]) if found else ""


def find_rows(
    grid: Grid, people: dict[str, Person], heading: str | None
) -> Found | None:
    """Match students to rows by their ids, or else by name. None if nobody matches."""
    ids, names = {}, {}
    for student, person in people.items():
        # A folder called "Quill, Ada(aq1)" gives both; "ann(2)" is a second file.
        both = re.fullmatch(r"(.+)\((?!\d\d?\))([^()]+)\)", student)
        name, *inner = both.groups() if both else [student]
        ids[student] = list(map(_id_key, person.numbers or [student, *inner]))
        names[student] = [words_key(person.full_name or n) for n in (name, student)]
    moodle = {s: ids[s] for s, p in people.items() if p.platform == "Moodle"}

    def each(
        columns: Iterable[Columns],
        key: Callable[[str], str],
        known: dict[str, list[str]],
    ) -> list[Found]:
        paired = (Found(c, _pair(grid, c, key, known)) for c in columns)
        return [found for found in paired if found.rows]

    every = range(len(grid[0]) if grid else 0)
    single = [(i,) for i in every]
    by_id = each(single, _id_key, ids) + each(single, _participant_key, moodle)
    # A first name and a last name may have a column each.
    by_name = each([*single, *itertools.pairwise(every)], words_key, names)
    if heading:
        above = [
            (i, row[i])
            for found in by_id + by_name
            for i in found.columns
            for row in grid[: found.first]
        ]
        allowed = set(named(heading, above, len(every)))
        if above and not allowed:
            why = f"no column that names the students is called {heading!r}"
            raise Doubt(why, "--id-column", _labels(grid, by_id + by_name))
        by_id = [found for found in by_id if allowed & set(found.columns)]
        by_name = [found for found in by_name if allowed & set(found.columns)]
    else:
        # A mark of 12 is not student 12.
        plain = [found for found in by_id if not MARKS.search(_over(grid, found))]
        if by_id and not plain and not by_name:
            why = "the export's ids are only in what looks like a column of marks"
            raise Doubt(why, "--id-column", _labels(grid, by_id))
        by_id = plain
    # Prefer ids, since two students can share a name. But if the sheet has other ids
    # than the export, a few may agree by chance: so ids must match half as many rows.
    enough = max((len(found.rows) / 2 for found in by_name), default=0)
    candidates = [found for found in by_id if len(found.rows) >= enough] or by_name
    if not candidates:
        return None
    best = max(candidates, key=lambda found: len(found.rows))
    equals = [found for found in candidates if len(found.rows) == len(best.rows)]
    if any(found.rows != best.rows for found in equals):
        why = "several columns could name the students"
        raise Doubt(why, "--id-column", _labels(grid, equals))
    # Drop a match by id if the student's name is in another row, and not in this one.
    cells = [set(map(words_key, row)) - {""} for row in grid]
    known = set().union(*cells)
    rows = {
        student: index
        for student, index in best.rows.items()
        if names[student][0] in cells[index]
        or names[student][0] not in known
        or best in by_name
    }
    if not rows and by_name:
        return max(by_name, key=lambda found: len(found.rows))
    return Found(best.columns, rows) if rows else None


def _pair(
    grid: Grid, columns: Columns, key: Callable[[str], str], known: dict[str, list[str]]
) -> dict[str, int]:
    """The row of each student who matches exactly one, which matches nobody else."""
    rows: dict[str, list[int]] = {}
    for index, row in enumerate(grid):
        if all(cells := [row[i] for i in columns]):
            rows.setdefault(key(" ".join(cells)), []).append(index)
    fits = {
        student: {index for text in texts if text for index in rows.get(text, [])}
        for student, texts in known.items()
    }
    claims = Counter(index for found in fits.values() for index in found)
    return {s: min(f) for s, f in fits.items() if len(f) == 1 and claims[min(f)] == 1}


def _over(grid: Grid, found: Found) -> str:
    """The nearest words above the students, in the column that names them."""
    cells = (row[found.columns[0]] for row in reversed(grid[: found.first]))
    return next(filter(is_words, cells), "")


def _labels(grid: Grid, candidates: list[Found]) -> list[str]:
    """What to call each column in a question: its heading if clear, or its letter."""
    labels = {}
    for found in candidates:
        column = found.columns[0]
        cells = [row[column] for row in grid[: found.first] if is_words(row[column])]
        labels[column] = cells[0] if len(cells) == 1 else letter(column)
    counts = Counter(labels.values())
    return [text if counts[text] == 1 else letter(i) for i, text in labels.items()]
