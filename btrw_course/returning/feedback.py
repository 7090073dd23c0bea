"""The pages in ``feedback/``: one for each student, and one for each Moodle team.

A page ends with a digest of itself, which shows whether the lecturer has edited it.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..disk import on_disk
from ..handing_out.assignment import Assignment, digest
from ..marks.final import Grade, tally
from ..pages.feedback import page
from ..pages.notebook import notebook, wrapped
from ..state.settings import Settings
from ..state.values import Attempt, Person, State
from ..text import decode
from .archive import Feedback

__all__ = ["edited_page", "feedback", "page_path", "team_grade"]

_SEAL = "<!-- btrw feedback, format 1: "
_TEAM_NOTE = (
    "These are the team's marks, before lateness and scaling. "
    "Your own final mark is your grade in Moodle."
)


def page_path(out: Path, name: str) -> Path:
    return out / "feedback" / on_disk(f"{name}.html")


def edited_page(out: Path, person: Person) -> bytes | None:
    """The person's page, under its present name or a former one, if it was edited."""
    for name in (person.page, *person.former_pages):
        if (path := page_path(out, name)).exists():
            data = path.read_bytes()
            html, _, seal = decode(data).text.replace("\r\n", "\n").rpartition(_SEAL)
            return None if seal.strip() == f"{digest(html)} -->" else data
    return None


def feedback(
    grade: Grade, attempt: Attempt, assignment: Assignment, edited: bytes | None
) -> Feedback:
    """A new page, or the ``edited`` one if there is one."""
    if edited is not None:
        return Feedback(grade.student, edited, partial(wrapped, edited))
    html = page(grade, attempt.result, assignment)
    html = html.encode(errors="replace").decode().replace("\r", "")
    sealed = f"{html}{_SEAL}{digest(html)} -->\n".encode()
    as_notebook = partial(notebook, grade, attempt.result, assignment)
    return Feedback(grade.student, sealed, as_notebook)


def team_grade(
    team: str,
    members: list[Grade],
    attempt: Attempt,
    state: State,
    assignment: Assignment,
) -> Grade:
    """The marks for a team's page, with nothing about only some members."""
    first, *others = (replace(grade, student=team, private=[]) for grade in members)
    if all(grade == first for grade in others):
        return first
    unscaled = replace(state, settings=Settings())
    shared = tally(team, attempt, unscaled, assignment, is_outdated=False)
    return replace(shared, notes=[_TEAM_NOTE, *shared.notes])
