"""Moodle's grading worksheet, as mod/assign/gradingtable.php lays it out.

Its headings are translated, but their order is fixed: "Participant 123", the name,
other facts about the student, the status, the team if any, the grade, its maximum.
"""

import re
from collections import Counter

from ..collecting.platforms import Person, Student
from .cells import figure, is_words, name_key
from .rows import Grid, words_key

__all__ = ["TEAM", "grade_column", "status", "teams"]

TEAM = ("group", "team")
_PARTICIPANT = re.compile(r"([^\W\d]\D+)(\d+)")


def grade_column(headings: list[str], theirs: Grid) -> int | None:
    """In a worksheet, the column before the maximum. In any other sheet, None."""
    found = [_PARTICIPANT.fullmatch(row[0]) for row in theirs]
    if not all(found) or len({match[1] for match in found if match}) != 1:
        return None
    keys = list(map(name_key, headings))
    if keys.count("grade") == 1 and keys[0] == "identifier":
        return keys.index("grade")
    # After the maximum come "Grade can be changed" and dates: never more numbers.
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
    return (
        last - 1
        if is_worksheet and re.fullmatch(r"\d+([.,]\d\d)?", min(most))
        else None
    )


def status(headings: list[str], row: list[str], grade: int) -> str:
    """A student's status. In any language, " - " comes before a word on lateness."""
    keys = list(map(name_key, headings))
    if "status" in keys:
        return row[keys.index("status")]
    return next((cell for cell in row[1:grade] if " - " in cell), "")


def teams(grid: Grid, senders: dict[str, Person]) -> dict[str, list[Student]]:
    """The members of each team, if the export is of teams' work.

    A team's folder is named like a student's, but with the group's name and id.
    """
    senders = {s: p for s, p in senders.items() if p.key.startswith("Moodle")}
    listed = {
        index: found[2]
        for index, row in enumerate(grid)
        if (found := _PARTICIPANT.fullmatch(row[0]))
    }
    if not listed or not senders:
        return {}
    above = grid[: min(listed)]
    namesakes = Counter(_team_key(person.full_name) for person in senders.values())
    for column in reversed(range(1, len(grid[0]))):
        rows = {
            sender: [i for i in listed if _team_key(grid[i][column]) == key]
            for sender, person in senders.items()
            if (key := _team_key(person.full_name)) and namesakes[key] == 1
        }
        own_id = [
            any(listed[i] in senders[sender].numbers for i in found)
            for sender, found in rows.items()
            if found
        ]
        headed = any(name_key(row[column]) in TEAM for row in above)
        if own_id and (headed or (column > 1 and sum(own_id) <= len(own_id) / 2)):
            return {
                sender: [
                    _member(listed[i], grid[i][1 if column > 2 else 0])
                    for i in rows.get(sender, [])
                ]
                for sender in senders
            }
    return {}


def _team_key(name: str) -> str:
    # A folder's name has lost its underscores and whatever a file system forbids.
    return re.sub(r"[\s_&<>\"`|':\\/]", "", name).casefold() if words_key(name) else ""


def _member(number: str, name: str) -> Student:
    name = name.removesuffix(number).strip()
    # Moodle finds the id after the first underscore, and it must be the member's own.
    folder = re.sub(r"[_/\\]", " ", name)
    prefix = f"{folder}_{number}_assignsubmission_file/"
    return Student(
        f"{name} ({number})", f"Moodle member {number}", [number], name, prefix=prefix
    )
