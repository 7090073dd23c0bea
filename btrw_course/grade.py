"""``btrw grade``: from an export of submissions to final marks and feedback."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from .authoring.checking import layout_faults
from .batch import Batch, Outcome
from .collecting.files import Unreadable, in_folder, in_zip
from .collecting.platforms import Student
from .collecting.students import by_student
from .disk import locked
from .handing_out.assignment import Assignment, load
from .handing_out.course import find_sources, sources_in
from .marks.final import Row, tally
from .marks.gradebook import check_gradebook, write_gradebook
from .marks.lateness import lateness
from .marks.ledger import Ledger
from .marks.saved import put_away, take_in
from .marks.store import Record, Store
from .pages.feedback import page, write_page
from .pages.marking import MarkingPages
from .pages.notebook import notebook, wrapped
from .returning.archive import Archive
from .returning.sheet import GradeSheet, forget
from .sheets.roster import Choices
from .sheets.timing import Timing
from .similar import write_similar
from .summary import few, on_marks, on_tests, on_totals

__all__ = ["grade"]


def grade(
    name: str,
    submissions: Path,
    out: Path,
    *,
    source: Path | None,
    jobs: int,
    force: bool,
    confine: bool,
    settings: Mapping[str, Any],
    roster: Path | Literal[False] | None,
    choices: Choices,
) -> str:
    """Grade whatever has changed since the last run, and say what is left to do.

    ``settings`` are those to change. ``roster`` is False to forget the folder's sheet.
    """
    assignment, others = _assignments(name, source)
    _check_paths(submissions, out)
    with locked(out), ExitStack() as stack:
        # Whatever can be refused is refused before the long wait, with nothing written.
        store = Store(out, assignment)
        store.settings = replace(store.settings, **settings)
        export = _students(submissions, name, out, store.settings.encoding, stack)
        store.enrol(export)
        sheet = None
        if roster or (store.settings.sheet and roster is None):
            sheet = GradeSheet(roster or None, choices, store)
        elif choices != Choices():
            raise ValueError(
                "--id-column, --grade-column and --worksheet go with --roster"
            )
        if not force:
            check_gradebook(store)
        ledger = Ledger(store, assignment)
        saved, remarks = take_in(ledger)

        ledger.file.save()
        if sheet:
            sheet.keep()
        else:
            forget(store)
        store.save()
        put_away(saved)
        batch = Batch(assignment, others, export, store, confine)
        try:
            batch.run(jobs)
        finally:
            rows, lines = _write_all(batch, ledger, sheet, force)
        lines += write_similar(store, assignment)
    changed = sorted(batch.changed, key=str.casefold)
    doubtful = sum(not s.key and bool(s.notes) for s in export.values())
    return "\n".join(
        [
            *[batch.unconfined] * bool(batch.unconfined),
            f"Wrote grades.csv, feedback/ and feedback.zip in {out}.",
            *on_marks(ledger),
            *remarks,
            *[f"{doubtful} of {len(rows)} have a doubtful name: see the notes."]
            * bool(doubtful),
            *[f"The same work has other marks from the tests now: {few(changed)}."]
            * bool(changed),
            *on_totals(rows, store),
            *on_tests(store, name),
            *lines,
            *(
                f"Before you return any marks, run btrw check {name}: {fault}."
                for _, fault in layout_faults(assignment)
            ),
        ]
    )


def _write_all(
    batch: Batch, ledger: Ledger, sheet: GradeSheet | None, force: bool
) -> tuple[list[Row], list[str]]:
    """Write every file from the same rows, however the run ended."""
    store, assignment = ledger.store, ledger.assignment
    # The lecturer may have been typing in either file while we worked.
    ledger.read()
    if not force:
        check_gradebook(store)
    rows, marking, archive = {}, MarkingPages(ledger), Archive(store)
    for sender in store.senders:
        outcome = batch.outcome(sender)
        record = outcome.record
        if record.version:
            ledger.show(sender, record.answers(assignment))
        members = [s for s in store.students if store.sender(s) == sender]
        marking.add(members, record)
        for student in members:
            rows[student] = _row(student, outcome, ledger, sheet)
            _write_feedback(rows[student], record, assignment, archive, force)
    ordered = [rows[student] for student in store.students]
    store.save()
    ledger.file.add_rows(store.senders)
    ledger.file.save()
    write_gradebook(ordered, assignment, store)
    marking.save()
    archive.save()
    lines = sheet.write(ordered) if sheet else []
    if archive.left_out:
        lines.append(
            "Not in feedback.zip, since Canvas would name the page like the file that "
            f"they sent; send it from feedback/: {few(archive.left_out)}."
        )
    if not sheet and (old := next(store.out.glob("import.*"), None)):
        lines.append(f"{old} is from an earlier run: pass --roster to renew it.")
    return ordered, lines


def _row(
    student: str, outcome: Outcome, ledger: Ledger, sheet: GradeSheet | None
) -> Row:
    store, record = ledger.store, outcome.record
    version = "" if outcome.outdated else record.version
    late = lateness(
        store.people[store.sender(student)],
        sheet.timing(student, version) if sheet else Timing(),
        datetime.fromisoformat(store.settings.due) if store.settings.due else None,
        ledger.personal(student, "late"),
        ledger.personal(student, "extension"),
    )
    row = tally(
        student, record, ledger, late, outcome.outdated if record.result else ""
    )
    row.private[:0] = [outcome.remark] * bool(outcome.remark)
    if sheet:
        sheet.annotate(row)
    return row


def _write_feedback(
    row: Row, record: Record, assignment: Assignment, archive: Archive, force: bool
) -> None:
    path = archive.store.feedback(row.student)
    is_ours = write_page(path, page(row, record.result, assignment), force=force)
    if not is_ours:
        row.private.append("feedback page was edited, so kept; --force replaces it")
    html, copy = path.read_bytes(), None
    if archive.wants_notebook(row.student):
        copy = notebook(row, record.result, assignment) if is_ours else wrapped(html)
    archive.add(row.student, html, copy)


def _assignments(name: str, source: Path | None) -> tuple[Assignment, list[Assignment]]:
    """The assignment to grade, and those that a student may hand in by mistake."""
    sources = find_sources(source)
    if name not in sources:
        raise ValueError(f"no assignment is called {name!r}; try {', '.join(sources)}")
    folder = sources[name].parents[1]
    if folder.name == "withheld":
        sources = sources_in(folder.with_name("source")) | sources
    assignment = load(sources.pop(name))
    if taken := {"student", "total", "max", "notes"} & set(assignment.questions):
        raise ValueError(f"{name} has a question called {taken.pop()!r}; rename it")
    others = []
    for path in sources.values():
        # A fault in next week's draft need not hold up this week's grades.
        with suppress(ValueError):
            others.append(load(path))
    return assignment, others


def _check_paths(submissions: Path, out: Path) -> None:
    if not submissions.exists():
        raise ValueError(f"{submissions} does not exist")
    if submissions.resolve().is_relative_to(out.resolve() / "feedback") or (
        submissions.resolve() == out.resolve()
    ):
        raise ValueError("--out must be a folder of its own, not the submissions'")


def _students(
    submissions: Path, name: str, out: Path, encoding: str | None, stack: ExitStack
) -> dict[str, Student]:
    try:
        if submissions.is_dir():
            files = in_folder(submissions, out, encoding)
        else:
            files = in_zip(stack.enter_context(submissions.open("rb")), (), encoding)
    except Unreadable as error:
        raise ValueError(f"{submissions} {error}; give a folder or a zip") from error
    try:
        students = by_student(files, name)
    except Unreadable as error:
        raise ValueError(f"{submissions} {error}") from error
    if not students:
        raise ValueError(f"{submissions} holds no submissions")
    return students
