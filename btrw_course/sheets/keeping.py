"""Keep the grade sheet with the folder, and note what it says about each attempt."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from ..state.attempts import in_order
from ..state.enrolling import form_teams
from ..state.values import Attempt, KeptSheet, State, Timing
from .roster import Choices, Roster, SheetFile
from .timing import OLDER

__all__ = ["OpenSheet", "open_sheet", "with_kept_times", "without_sheet"]


@dataclass(frozen=True)
class OpenSheet:
    """The class's table in this run's sheet, and what to tell the lecturer about it."""

    roster: Roster
    suffix: str
    encoding: str
    was_given: bool
    # Whether it was given before, and has been replaced by another sheet since.
    is_old: bool
    # The students whose row has a time that belongs to none of their attempts.
    other_times: list[str]


def without_sheet(state: State) -> State:
    """The state with no sheet, and nothing that a sheet said."""
    attempts = {
        sender: [replace(attempt, timings={}) for attempt in own]
        for sender, own in state.attempts.items()
    }
    return replace(state, sheet=None, attempts=attempts)


def with_kept_times(state: State) -> State:
    """The state with the times in a sheet that format 3 kept.

    They are about the work that it kept too, so note them before adding an export.
    """
    if state.sheet and not state.sheet.has_been_read:
        with suppress(ValueError):  # `open_sheet` reports it, if it is still needed.
            return open_sheet(state, None, Choices(), {})[0]
    return state


def open_sheet(
    state: State, given: Path | None, choices: Choices, exported: Mapping[str, int]
) -> tuple[State, OpenSheet | None]:
    """Read the ``given`` sheet, or else the one that the folder keeps.

    ``exported`` has, for each sender in this run's export, the index of that attempt.
    """
    kept, encoding = state.sheet, state.settings.encoding
    if given:
        file = SheetFile.at(given, encoding)
    elif kept:
        file = SheetFile(f"the folder's sheet{kept.suffix}", kept.data, encoding)
    elif choices != Choices():
        raise ValueError("--id-column, --grade-column and --worksheet go with --roster")
    else:
        return state, None
    senders = {name: person for name, person in state.people.items() if not person.team}
    state = form_teams(state, file.teams(senders))
    roster, said = _find_class(file, state, choices)

    kept = kept or KeptSheet(file.suffix, file.data)
    is_old = _digest(file.data) in kept.replaced
    if file.data != kept.data:
        replaced = sorted({*kept.replaced, _digest(kept.data)})
        kept = KeptSheet(file.suffix, file.data, replaced=replaced)
    # The column is remembered, since the next sheet will have this pass's marks in it.
    said |= {"grade_column": roster.letter}
    state = replace(
        state,
        sheet=replace(kept, choices=said, headings=roster.headings, has_been_read=True),
    )
    state, other_times = _note_timings(state, roster.timings(), exported, is_old)
    was_given = given is not None
    return state, OpenSheet(
        roster, file.suffix, file.encoding, was_given, is_old and was_given, other_times
    )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _find_class(
    file: SheetFile, state: State, choices: Choices
) -> tuple[Roster, dict[str, str]]:
    """The class's table, and the choices that found it.

    The choices that were made for the last sheet hold for one with the same headings.
    """
    people = {name: p for name, p in state.people.items() if p.members is None}
    new = {flag: value for flag, value in asdict(choices).items() if value}
    if kept := state.sheet:
        both = {**kept.choices, **new}
        is_same_table = file.data == kept.data and not choices.worksheet
        try:
            roster = file.roster(state.assignment, people, Choices(**both))
        except ValueError:
            pass  # The old choices do not fit this sheet, so try without them.
        else:
            if is_same_table or roster.headings == kept.headings:
                return roster, both
    return file.roster(state.assignment, people, Choices(**new)), new


def _note_timings(
    state: State, rows: Mapping[str, Timing], exported: Mapping[str, int], is_old: bool
) -> tuple[State, list[str]]:
    """Attach each student's row to the attempt that it describes.

    A sheet and an export need not be downloaded together, so a row may be about an
    earlier attempt, or about one that we have not got. Return the new state, and the
    students whose row fits none of their attempts.
    """
    assert state.sheet
    attempts = {sender: list(own) for sender, own in state.attempts.items()}
    other_times = []
    for student, row in rows.items():
        sender = state.sender(student)
        if not (own := attempts.get(sender)):
            continue
        known = [attempt.timings.get(student, Timing(doubt=OLDER)) for attempt in own]
        latest = exported.get(sender, in_order(own)[-1])
        is_newer_work = state.sheet.predates.get(sender) == own[latest].version
        if row.doubt == OLDER or is_newer_work:
            pass  # The row is from before this work came, so it says nothing of it.
        elif (same := _with_same_time(known, row)) is not None:
            if not is_old:  # An extension may have been granted since.
                known[same] = row
        elif _gives_way(known[latest], row):
            known[latest] = row
        else:
            other_times.append(student)
        own[:] = [_with_timing(a, student, t) for a, t in zip(own, known, strict=True)]
    return replace(state, attempts=attempts), other_times


def _with_same_time(known: list[Timing], row: Timing) -> int | None:
    """The index of the attempt that is already known to have this row's time."""
    for index, timing in enumerate(known):
        if timing == row or (row.sent and timing.sent == row.sent):
            return index
    return None


def _gives_way(known: Timing, row: Timing) -> bool:
    """Whether a row with another time replaces what is known about an attempt.

    When Moodle's time for a submission changes, the submission has been reopened or
    replaced. The work that we have keeps the time at which it was submitted.
    """
    if known.doubt:
        return True
    return row.kind != "other" and not (known.kind == "submitted" and known.sent)


def _with_timing(attempt: Attempt, student: str, timing: Timing) -> Attempt:
    return replace(attempt, timings={**attempt.timings, student: timing})
