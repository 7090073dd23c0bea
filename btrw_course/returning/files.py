"""Make every file that shows a run's results. Nothing is written here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ..disk import on_disk, unused
from ..handing_out.assignment import Assignment
from ..marks.counting import Counted
from ..marks.final import Grade
from ..pages.marking import marking_pages
from ..pages.summary import summary_page
from ..sheets.delimited import encode
from ..sheets.keeping import OpenSheet
from ..similar import compare
from ..state.values import Attempt, State
from .archive import Feedback, archive, is_moodle_team
from .feedback import edited_page, feedback, page_path, team_grade
from .gradebook import attempts_table, digest_on_disk, gradebook, table_digest
from .sheet import FilledSheet, fill, with_sheets_notes

__all__ = ["Files", "class_files"]

_EDITED = "feedback page was edited, so kept; --force replaces it"


@dataclass(frozen=True)
class Files:
    """What to write and what to delete; and what the report says about those files."""

    contents: Mapping[Path, bytes]
    obsolete: list[Path]
    grades: list[Grade]
    # Digests of grades.csv as it is and as it will be. Either is our own work.
    gradebooks: list[str]
    # For each reason that a page is not in feedback.zip, whose it is.
    left_out: Mapping[str, list[str]]
    similar_pairs: int
    sheet: FilledSheet | None

    def without_old_sheet(self, out: Path, suffix: str) -> Self:
        """Also delete the files made from an earlier sheet, lest they be uploaded."""
        made = [out / f"import{suffix}", out / "roster-report.csv"]
        gone = [path for path in made if path not in self.contents]
        return replace(self, obsolete=self.obsolete + gone)


def class_files(
    state: State,
    counted: Mapping[str, Counted],
    grades: list[Grade],
    sheet: OpenSheet | None,
    assignment: Assignment,
    out: Path,
    *,
    force: bool,
) -> Files:
    """``force`` replaces the feedback pages that the lecturer has edited."""
    attempts = {sender: own.attempt(state) for sender, own in counted.items()}
    if sheet:
        grades = [with_sheets_notes(grade, sheet.roster) for grade in grades]
    grades, pages = _feedback(state, grades, attempts, assignment, out, force)
    contents = {page_path(out, state.people[p.name].page): p.page for p in pages}
    renamed = [
        page_path(out, name)
        for own in pages
        for name in state.people[own.name].former_pages
    ]

    table, old = gradebook(grades, assignment), digest_on_disk(out)
    gradebooks = [table_digest(table)]
    if old in state.gradebooks:
        gradebooks.append(old)
    elif old:
        contents[unused(out / "grades-edited.csv")] = (out / "grades.csv").read_bytes()
    contents[out / "grades.csv"] = encode(table)
    contents[out / "attempts.csv"] = encode(attempts_table(state, counted))

    zipped, similar = archive(state, pages), compare(attempts, assignment)
    contents[out / "feedback.zip"] = zipped.data
    contents[out / "similar.csv"] = encode(similar.table)
    html = {
        "similar.html": similar.page,
        "summary.html": summary_page(grades, attempts, assignment),
    }
    for question, page in marking_pages(state, attempts, assignment).items():
        html[f"marking/{question}.html"] = page
    for name, page in html.items():
        contents[out / on_disk(name)] = page.encode(errors="replace")

    filled = None
    if sheet:
        filled = fill(sheet.roster, grades, state, counted)
        contents[out / f"import{sheet.suffix}"] = filled.data
        contents[out / "roster-report.csv"] = encode(filled.report)
    pairs = len(similar.table) - 1
    return Files(contents, renamed, grades, gradebooks, zipped.left_out, pairs, filled)


def _feedback(
    state: State,
    grades: list[Grade],
    attempts: Mapping[str, Attempt],
    assignment: Assignment,
    out: Path,
    force: bool,
) -> tuple[list[Grade], list[Feedback]]:
    """The grades, with a note wherever an edited page is kept; and all the pages."""
    by_name = {grade.student: grade for grade in grades}
    readers = {student: [student] for student in by_name}
    for team, members in state.senders.items():
        if is_moodle_team(state, team):
            own = [by_name[member] for member in members]
            by_name[team] = team_grade(team, own, attempts[team], state, assignment)
            readers[team] = members
    pages, with_edits = [], set()
    for name, grade in by_name.items():
        edited = None if force else edited_page(out, state.people[name])
        pages.append(feedback(grade, attempts[state.sender(name)], assignment, edited))
        if edited is not None:
            with_edits.update(readers[name])
    noted = [
        replace(grade, private=[*grade.private, _EDITED])
        if grade.student in with_edits
        else grade
        for grade in grades
    ]
    return noted, pages
