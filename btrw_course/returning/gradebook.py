"""``grades.csv`` and ``attempts.csv``, which are for the lecturer."""

from collections.abc import Mapping
from pathlib import Path

from ..handing_out.assignment import Assignment, digest
from ..marks.counting import Counted
from ..marks.final import Grade
from ..sheets.cells import as_text, name_key
from ..sheets.delimited import headed
from ..sheets.rows import Grid
from ..state.values import State, Timing

__all__ = [
    "attempts_table",
    "check_gradebook",
    "digest_on_disk",
    "gradebook",
    "table_digest",
]


def gradebook(grades: list[Grade], assignment: Assignment) -> Grid:
    table = [["student", *map(as_text, assignment.questions), "total", "max", "notes"]]
    for grade in grades:
        cells = [*grade.marks.values(), grade.total, grade.max]
        table.append([as_text(grade.student), *cells, as_text(_notes(grade))])
    return table


def _notes(grade: Grade) -> str:
    notes = [f"held: {hold.for_lecturer}" for hold in grade.held]
    notes += grade.private + grade.notes
    for line in grade.working:
        most = f" of {line.most}" if line.most else ""
        why = f" ({line.why})" if line.why else ""
        notes.append(f"{line.name.lower()} {line.mark}{most}{why}")
    return " ".join("; ".join(notes).splitlines())


def attempts_table(state: State, counted: Mapping[str, Counted]) -> Grid:
    """Every attempt in the folder, with the number by which marks.csv can choose it."""
    table = [["student", "attempt", "counts", "file", "handed in", "notes"]]
    for sender, members in state.senders.items():
        for index, attempt in enumerate(state.attempts.get(sender, [])):
            counts = "yes" if index == counted[sender].index else ""
            sent = attempt.sent or attempt.timings.get(members[0], Timing()).sent
            file, notes = attempt.path or attempt.upload, "; ".join(attempt.notes)
            row = [sender, str(index + 1), counts, file, sent, notes]
            table.append(list(map(as_text, row)))
    return table


def table_digest(table: Grid) -> str:
    """A digest of a gradebook that stays the same if a spreadsheet only saves it."""
    cells = ([name_key(cell).replace(",", ".") for cell in row] for row in table)
    return digest([row for row in cells if any(row)])


def digest_on_disk(out: Path) -> str | None:
    """The digest of the folder's grades.csv, or None if there is no such file."""
    if not (out / "grades.csv").exists():
        return None
    try:
        return table_digest(headed(out / "grades.csv", {"student"})[0].rows)
    except ValueError:
        return "not a gradebook"


def check_gradebook(out: Path, state: State) -> None:
    """Refuse to write over a grades.csv that the lecturer has edited."""
    if digest_on_disk(out) not in (None, *state.gradebooks):
        raise ValueError(
            f"{out / 'grades.csv'} has been edited; marks go in marks.csv. "
            "Rename it, or pass --force to have it set aside, and run again"
        )
