"""Moodle's grading worksheet, as mod/assign/gradingtable.php lays it out.

Its headings are translated, but their order is fixed:

    "Participant 123", the name, other facts about the student, the status,
    [opening date, due date, cut-off date,] [the team,] the grade, its maximum, …,
    when the submission was last modified, when the grade was, …

The three dates are there only if somebody has an override. The status is a list, such
as "Submitted for grading - 1 day 3 hours late - Graded".
"""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Literal

from ..collecting.platforms import Sender
from ..state.values import Person, Timing
from ..times import read_duration, read_time
from .cells import figure, is_words, name_key
from .rows import Grid, words_key
from .timing import OLDER, stamp

__all__ = ["TEAM", "grade_column", "read_timings", "teams"]

TEAM = ("group", "team")
_PARTICIPANT = re.compile(r"([^\W\d]\D+)(\d+)")
_YEAR = re.compile(r"\d{4}")


def grade_column(headings: list[str], theirs: Grid) -> int | None:
    """The grade's column, or None if these students' rows are not from a worksheet."""
    found = [_PARTICIPANT.fullmatch(row[0]) for row in theirs]
    if not all(found) or len({match[1] for match in found if match}) != 1:
        return None
    keys = list(map(name_key, headings))
    if keys.count("grade") == 1 and keys[0] == "identifier":
        return keys.index("grade")
    # The maximum is the last column of numbers, and the grade comes just before it.
    numbers = [
        i
        for i in range(2, len(headings))
        if all(figure(row[i]) is not None for row in theirs)
    ]
    if not numbers or not any(headings[numbers[-1] + 1 :]):
        return None
    last = numbers[-1]
    most = {row[last] for row in theirs}
    if len(most) > 1 or any(is_words(row[last - 1]) for row in theirs):
        return None
    # A lecturer's own sheet may have ids like ab123, and a column of equal marks.
    word = next(match[1] for match in found if match)
    is_worksheet = len(word) > 5 or not word.isascii()
    if is_worksheet and re.fullmatch(r"\d+([.,]\d\d)?", min(most)):
        return last - 1
    return None


def read_timings(
    headings: list[str], rows: Mapping[str, list[str]], grade: int
) -> dict[str, Timing]:
    """What a worksheet, in any language, says about each student's submission."""
    keys = list(map(name_key, headings))

    def cells(column: int | None) -> dict[str, str]:
        return {s: "" if column is None else row[column] for s, row in rows.items()}

    def has_dates(column: int) -> bool:
        return any(map(_YEAR.search, cells(column).values()))

    lists = {i: sum(" - " in c for c in cells(i).values()) for i in range(1, grade)}
    status = max(filter(lists.get, lists), key=lists.__getitem__, default=None)
    if "status" in keys:
        status = keys.index("status")
    due = None
    if status is not None and status + 3 < grade and has_dates(status + 2):
        due = status + 2
    sent = next(filter(has_dates, range(grade + 2, len(keys))), None)

    statuses, dues, times = cells(status), cells(due), cells(sent)
    dated = [_first(statuses[s]) for s in rows if _YEAR.search(times[s])]
    usual = [word for word, count in Counter(dated).items() if count > len(dated) / 2]
    return {
        student: _timing(statuses[student], times[student], dues[student], usual)
        for student in rows
    }


def _first(status: str) -> str:
    return status.partition(" - ")[0].strip(" -")


def _kind(word: str, usual: list[str]) -> Literal["submitted", "draft", "other"]:
    """What the first item of a status means. In a language other than English, the
    word that most of the submissions have is taken for "Submitted"."""
    if word.startswith("Submitted"):
        return "submitted"
    if word.startswith("Draft"):
        return "draft"
    is_english = word.startswith(("Reopened", "No submission"))
    return "submitted" if word in usual and not is_english else "other"


def _timing(status: str, sent: str, due: str, usual: list[str]) -> Timing:
    word = _first(status)
    kind = _kind(word, usual)
    if kind == "other" and not _YEAR.search(sent):  # Nothing had been handed in.
        return Timing(doubt=OLDER)
    # Two items can have numbers: an extension has a date, and lateness has a duration.
    items = [item for item in status.split(" - ")[1:] if re.search(r"\d", item)]
    dates = [i for i in items if _YEAR.search(i) or i.startswith("Extension")]
    late = " ".join(item for item in items if item not in dates)
    seconds = None
    if duration := late and read_duration(late, beside=sent):
        seconds = round(duration.total_seconds())
        if seconds >= 3600:  # Moodle drops all but two units, so it is a little more.
            seconds += 1
    return Timing(
        sent=stamp(read_time(sent)),
        due=stamp(read_time(due)),
        verdict="late" if late else "on time",
        seconds=seconds,
        extended=bool(dates),
        status=word,
        kind=kind,
    )


def teams(grid: Grid, senders: Mapping[str, Person]) -> dict[str, list[Sender]]:
    """The members of each team, if the export is of teams' work.

    A team's folder is named like a student's, but with the group's name and id. So we
    look for a column that has the folders' names, in rows with other ids.
    """
    senders = {s: p for s, p in senders.items() if p.platform == "Moodle"}
    ids = {
        index: found[2]
        for index, row in enumerate(grid)
        if (found := _PARTICIPANT.fullmatch(row[0]))
    }
    if not ids or not senders:
        return {}
    keys = {sender: _team_key(person.full_name) for sender, person in senders.items()}
    counts = Counter(keys.values())
    by_key = {key: sender for sender, key in keys.items() if key and counts[key] == 1}
    for column in reversed(range(1, len(grid[0]))):
        rows: dict[str, list[int]] = {}
        for index in ids:
            if sender := by_key.get(_team_key(grid[index][column])):
                rows.setdefault(sender, []).append(index)
        with_own_id = sum(
            any(ids[i] in senders[sender].numbers for i in found)
            for sender, found in rows.items()
        )
        is_headed = any(name_key(row[column]) in TEAM for row in grid[: min(ids)])
        if rows and (is_headed or (column > 1 and with_own_id <= len(rows) / 2)):
            names = 1 if column > 2 else 0  # Blind marking leaves out the names.
            return {
                sender: [_member(ids[i], grid[i][names]) for i in rows.get(sender, [])]
                for sender in senders
            }
    return {}


def _team_key(name: str) -> str:
    # A folder's name has lost its underscores and whatever a file system forbids.
    return re.sub(r"[\s_&<>\"`|':\\/]", "", name).casefold() if words_key(name) else ""


def _member(number: str, name: str) -> Sender:
    name = name.removesuffix(number).strip()
    return Sender(f"{name} ({number})", f"Moodle member {number}", [number], name)
