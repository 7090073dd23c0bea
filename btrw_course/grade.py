"""``btrw grade``: from an export of submissions to a gradebook and feedback."""

import sys
import threading
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, suppress
from dataclasses import astuple, replace
from datetime import datetime
from pathlib import Path

from .collecting.choosing import Submission, choose
from .collecting.files import File, Unreadable, in_folder, in_zip
from .collecting.platforms import Student
from .collecting.students import by_student
from .handing_out.assignment import Assignment, digest, load
from .handing_out.course import find_sources
from .reporting.feedback import page, write_page
from .reporting.gradebook import AWAITING, Row, is_edited, stale, tally, write_gradebook
from .reporting.marking_page import answers, marking_page
from .reporting.marks import Mark, add_rows, read_marks, take_in
from .reporting.returning import write_feedback_zip, write_roster
from .reporting.roster import Roster, RosterOptions
from .reporting.store import Record, Store, on_disk, write
from .running.marking import REVISION, Block, Result, mark
from .running.session import Session
from .running.watchdog import TIMED_OUT, Limits

__all__ = ["grade"]


def grade(
    name: str,
    submissions: Path,
    out: Path,
    *,
    source: Path | None,
    limits: Limits,
    jobs: int,
    force: bool,
    encoding: str | None = None,
    roster: RosterOptions | None = None,
    due: datetime | None = None,
) -> str:
    """Grade whatever has changed since the last run, and say what is left to do."""
    assignment, others = _assignments(name, source)
    with ExitStack() as stack:
        files = _students(submissions, name, out, encoding, stack)
        store = Store(out, name)
        store.enrol(files)
        # Before the long wait, so that a sheet which cannot be used is refused at once.
        sheet = Roster(roster, name, store.people) if roster else None
        batch = _Batch(assignment, others, files, store, limits, force)
        try:
            with closing(batch.records(jobs)) as records:
                for done, (student, record) in enumerate(records, start=1):
                    _show_progress(batch.report(student, record), done, len(files))
        finally:
            batch.finish()
    write_feedback_zip(out, store)
    rows = [batch.rows[student] for student in batch.students]
    returned = write_roster(out, sheet, rows, store, due) if sheet else []
    return "\n".join([*batch.summary(), *returned])


class _Batch:
    def __init__(
        self,
        assignment: Assignment,
        others: list[Assignment],
        files: dict[str, Student],
        store: Store,
        limits: Limits,
        force: bool,
    ) -> None:
        self.assignment, self.others, self.files = assignment, others, files
        self.store, self.limits, self.force = store, limits, force
        self.out = store.folder.parent
        self.conditions = digest(assignment.fingerprint, astuple(limits))
        self.cancelled = threading.Event()
        self.rows: dict[str, Row] = {}
        self.written: dict[str, dict[str, list[Block]]] = {}
        self.students = sorted(store.pages, key=str.casefold)
        self._check_gradebook()
        take_in(self.out / "marks.csv", assignment, store.names)
        self.marks = read_marks(self.out / "marks.csv", assignment, store.names)
        self.store.save()

    def records(self, jobs: int) -> Generator[tuple[str, Record], None, None]:
        # Threads are enough, for the work is done in the kernels.
        pool = ThreadPoolExecutor(jobs)
        try:
            futures = {pool.submit(self._grade, name): name for name in self.files}
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        finally:
            self.cancelled.set()
            pool.shutdown(cancel_futures=True)

    def _grade(self, student: str) -> Record:
        theirs = self.files[student]
        record = Record(notes=list(theirs.notes))
        try:
            work = choose(theirs.files, self.assignment, self.others)
            self._note_attempt(student, work)
            content = [(c.code, c.source, c.attachments) for c in work.cells]
            record = Record(digest(content), self.conditions, work.notes + theirs.notes)
            old = self.store.record(student) or Record()
            if (old.version, old.conditions) == (record.version, record.conditions):
                record.result, record.revision = old.result, old.revision
            if work.cells and not record.result:
                record.result, record.revision = self._mark(work), REVISION
            elif record.result and record.revision < REVISION:
                self._revise(record, record.result, work)
        except Exception as error:
            if self.cancelled.is_set():
                raise CancelledError from error
            # No submission may stop the batch. The next run tries this one again.
            record.notes.insert(0, f"not graded: {error or type(error).__name__}")
        self.store.keep(student, record)
        return record

    def _mark(self, work: Submission) -> Result:
        with Session(self.assignment.files, self.limits, self.cancelled) as session:
            return mark(work.cells, self.assignment, session)

    def _revise(self, record: Record, old: Result, work: Submission) -> None:
        """Run again what an earlier grader failed. A mark may rise, but never falls."""
        if any(s < self.assignment.points.get(t, 0) for t, s in old.scores.items()):
            try:
                new = self._mark(work)
            except Exception:  # The stored result stands, until a run that succeeds.
                return
            if (gain := sum(new.scores.values()) - sum(old.scores.values())) > 0:
                new.notes.append(f"gained {gain:g} marks from a mended grader")
                record.result = new
        record.revision = REVISION

    def _note_attempt(self, student: str, work: Submission) -> None:
        files = self.files[student].files
        file = work.file or max(files, key=lambda f: f.attempt, default=File(("",)))
        person = self.store.people[student]
        person.graded = "/".join(file.parts) if work.file else ""
        person.sent = file.sent.isoformat(" ") if file.sent else ""
        person.late, person.prefix = file.late, file.prefix
        if person.prefix and not person.prefix.endswith(("/", "_", " ")):
            person.prefix += "_"

    def report(self, student: str, record: Record) -> Row:
        """Write a student's feedback, and prepare their row."""
        marks = self.marks[student]
        row = tally(student, record, marks, self.assignment)
        html = page(row, record.result, marks, self.assignment)
        if not write_page(self.store.feedback(student), html, force=self.force):
            row.notes.append("feedback page was edited, so kept; --force replaces it")
        if questions := stale(self.store, student, record.version, marks):
            row.notes.append(
                f"submission changed since it was marked: check {', '.join(questions)}"
            )
        self._enter(row, record)
        return row

    def _enter(self, row: Row, record: Record) -> None:
        self.rows[row.student] = row
        blocks = record.result.blocks if record.result else []
        self.written[row.student] = answers(blocks, self.assignment)

    def finish(self) -> None:
        """Write the tables, with a row for everyone, however the run ended."""
        for student in self.students:
            if student not in self.rows:
                self._carry_over(student)
        self.store.save()
        # The lecturer may have been typing in either file while we worked.
        add_rows(self.out / "marks.csv", self.assignment, self.store.names)
        self._check_gradebook()
        rows = [self.rows[student] for student in self.students]
        write_gradebook(self.out / "grades.csv", rows, self.assignment, self.store)
        for question in self.assignment.by_hand:
            work = [
                (
                    self.rows[s],
                    self.written[s][question],
                    self.marks[s].get(question, Mark()),
                )
                for s in self.students
            ]
            html = marking_page(question, self.assignment, work)
            path = self.out / "marking" / on_disk(f"{question}.html")
            write(path, html.encode(errors="replace"))

    def _carry_over(self, student: str) -> None:
        record = self.store.record(student) or Record()
        why = (
            "grading was interrupted" if student in self.files else "not in this export"
        )
        what = "result kept from an earlier run" if record.version else "not graded"
        record = replace(record, notes=[f"{what}: {why}", *record.notes])
        if student in self.files:
            self._enter(
                tally(student, record, self.marks[student], self.assignment), record
            )
        else:
            self.report(student, record)

    def _check_gradebook(self) -> None:
        path = self.out / "grades.csv"
        if not self.force and is_edited(path, self.store):
            raise ValueError(
                f"{path} has been edited; marks go in marks.csv. Rename it, or pass "
                "--force to have it set aside, and run again"
            )

    def summary(self) -> list[str]:
        rows = self.rows.values()
        lines = [f"Wrote grades.csv, feedback/ and feedback.zip in {self.out}."]
        if unnamed := sum(not s.key and bool(s.notes) for s in self.files.values()):
            lines.append(
                f"{unnamed} of {len(rows)} have a doubtful name: see the notes."
            )
        if failed := sum("" in row.marks.values() for row in rows):
            lines.append(f"{failed} of {len(rows)} could not be graded: see the notes.")
        if slow := sum(any(n.startswith(TIMED_OUT) for n in row.notes) for row in rows):
            lines.append(
                f"{slow} of {len(rows)} {TIMED_OUT} in a cell: if this computer was "
                "busy, run again with a longer --timeout."
            )
        if waiting := sum(AWAITING in row.marks.values() for row in rows):
            lines.append(
                f"{waiting} of {len(rows)} are {AWAITING}: use the pages in "
                f"{self.out / 'marking'}, or marks.csv, and run this command again."
            )
        return lines


def _assignments(name: str, source: Path | None) -> tuple[Assignment, list[Assignment]]:
    """The assignment to grade, and those that a student may hand in by mistake."""
    sources = find_sources(source)
    if name not in sources:
        raise ValueError(f"no assignment is called {name!r}; try {', '.join(sources)}")
    assignment = load(sources.pop(name))
    if taken := {"student", "total", "max", "notes"} & set(assignment.questions):
        raise ValueError(f"{name} has a question called {taken.pop()!r}; rename it")
    others = []
    for path in sources.values():
        # A fault in next week's draft need not hold up this week's grades.
        with suppress(ValueError):
            others.append(load(path))
    return assignment, others


def _students(
    submissions: Path, name: str, out: Path, encoding: str | None, stack: ExitStack
) -> dict[str, Student]:
    if not submissions.exists():
        raise ValueError(f"{submissions} does not exist")
    if submissions.resolve().is_relative_to(out.resolve() / "feedback") or (
        submissions.resolve() == out.resolve()
    ):
        raise ValueError("--out must be a folder of its own, not the submissions'")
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


def _show_progress(row: Row, done: int, total: int) -> None:
    outcome = f"{row.total}/{row.max}" if row.total else row.notes[0]
    line = f"[{done}/{total}] {row.student}: {outcome}"
    # A file's name could hold codes that a terminal would obey.
    print("".join(filter(str.isprintable, line)), file=sys.stderr, flush=True)
