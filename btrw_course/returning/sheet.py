"""Fill in the grade sheet, and note what became of each student's cell."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..marks.counting import Counted
from ..marks.final import Grade
from ..sheets.cells import as_text, figure, is_excusal
from ..sheets.roster import Roster
from ..sheets.rows import Grid
from ..state.values import State, Timing

__all__ = ["FilledSheet", "fill", "with_sheets_notes"]


@dataclass(frozen=True)
class FilledSheet:
    data: bytes
    # How many totals went in.
    entered: int
    # For each student, words such as "late" and "excused"; and the table of those.
    statuses: Mapping[str, list[str]]
    report: Grid


def with_sheets_notes(grade: Grade, roster: Roster) -> Grade:
    """The grade, with a note if the sheet's cell is to stay as it is."""
    kept = roster.kept(grade.student)
    if is_excusal(kept):
        note = f"excused in the grade sheet ({kept}), so this mark is not entered"
        return replace(grade, notes=[*grade.notes, note])
    if kept:
        note = f"not entered in the grade sheet, whose cell has {kept}"
        return replace(grade, private=[*grade.private, note])
    return grade


def fill(
    roster: Roster, grades: list[Grade], state: State, counted: Mapping[str, Counted]
) -> FilledSheet:
    """The sheet with every finished total in it."""
    totals = {grade.student: grade.total for grade in grades if grade.is_finished}
    entered = sum(name in roster.rows and not roster.kept(name) for name in totals)
    statuses = {grade.student: _statuses(grade, roster) for grade in grades}
    table = [["student", "status", "attempt graded", "handed in"]]
    table += [[name, "missing", "", ""] for name in roster.missing()]
    for student, own in statuses.items():
        attempt = counted[state.sender(student)].attempt(state)
        sent = attempt.sent or attempt.timings.get(student, Timing()).sent
        table.append([student, ", ".join(own), attempt.path, sent])
    report = [list(map(as_text, row)) for row in table]
    return FilledSheet(roster.filled(totals), entered, statuses, report)


def _statuses(grade: Grade, roster: Roster) -> list[str]:
    is_listed, kept = grade.student in roster.rows, roster.kept(grade.student)
    old = figure(roster.cell(grade.student)) if is_listed and not kept else None
    statuses = {
        "unknown": not is_listed,
        "late": grade.late.is_late,
        "excused": is_excusal(kept),
        "kept": kept and not is_excusal(kept),
        "replaced": grade.is_finished and old not in (None, figure(grade.total)),
        "unfinished": not grade.is_finished and not kept,
        "older mark": not grade.is_finished and old is not None,
    }
    return [status for status, holds in statuses.items() if holds]
