"""``btrw grade``: from an export of submissions to a gradebook and feedback."""

import sys
import threading
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, suppress
from dataclasses import astuple, replace
from pathlib import Path

from ._collecting.choosing import choose
from ._collecting.files import File, Unreadable, in_folder, in_zip
from ._collecting.students import by_student
from ._handing_out.assignment import Assignment, digest, load
from ._handing_out.course import find_sources
from ._reporting.feedback import page, write_page
from ._reporting.gradebook import (
    AWAITING,
    Row,
    is_edited,
    stale,
    tally,
    write_gradebook,
)
from ._reporting.marks import add_rows, read_marks
from ._reporting.store import Record, Store
from ._running.marking import mark
from ._running.session import Session
from ._running.watchdog import TIMED_OUT, Limits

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
) -> str:
    """Grade whatever has changed since the last run, and say what is left to do."""
    assignment, others = _assignments(name, source)
    with ExitStack() as stack:
        files = by_student(_listing(submissions, out, stack), name)
        if not files:
            raise ValueError(f"{submissions} holds no submissions")
        batch = _Batch(assignment, others, files, out, limits, force)
        try:
            with closing(batch.records(jobs)) as records:
                for done, (student, record) in enumerate(records, start=1):
                    _show_progress(batch.report(student, record), done, len(files))
        finally:
            batch.finish()
    return batch.summary()


class _Batch:
    def __init__(
        self,
        assignment: Assignment,
        others: list[Assignment],
        files: dict[str, list[File]],
        out: Path,
        limits: Limits,
        force: bool,
    ) -> None:
        self.assignment, self.others, self.files = assignment, others, files
        self.out, self.limits, self.force = out, limits, force
        self.conditions = digest(assignment.fingerprint, astuple(limits))
        self.cancelled = threading.Event()
        self.rows: dict[str, Row] = {}
        self.store = Store(out, assignment.name)
        for student in files:
            self.store.enrol(student)
        self.students = sorted(self.store.pages, key=str.casefold)
        self._check_gradebook()
        self.marks = read_marks(out / "marks.csv", assignment, self.students)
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
        record = Record()
        try:
            work = choose(self.files[student], self.assignment, self.others)
            content = [(c.code, c.source, c.attachments) for c in work.cells]
            record = Record(digest(content), self.conditions, work.notes)
            old = self.store.record(student) or Record()
            if (old.version, old.conditions) == (record.version, record.conditions):
                record.result = old.result
            if work.cells and not record.result:
                files = self.assignment.files
                with Session(files, self.limits, self.cancelled) as session:
                    record.result = mark(work.cells, self.assignment, session)
        except Exception as error:
            if self.cancelled.is_set():
                raise CancelledError from error
            # No submission may stop the batch. The next run tries this one again.
            record.notes.insert(0, f"not graded: {error or type(error).__name__}")
        self.store.keep(student, record)
        return record

    def report(self, student: str, record: Record) -> Row:
        """Write a student's feedback, and prepare their row."""
        marks = self.marks[student]
        row = tally(student, record, marks, self.assignment)
        path = self.out / "feedback" / f"{self.store.pages[student]}.html"
        html = page(row, record.result, marks, self.assignment)
        if not write_page(path, html, force=self.force):
            row.notes.append("feedback page was edited, so kept; --force replaces it")
        if questions := stale(self.store, student, record.version, marks):
            row.notes.append(
                f"submission changed since it was marked: check {', '.join(questions)}"
            )
        self.rows[student] = row
        return row

    def finish(self) -> None:
        """Write the tables, with a row for everyone, however the run ended."""
        for student in self.students:
            if student not in self.rows:
                self._carry_over(student)
        self.store.save()
        # The lecturer may have been typing in either file while we worked.
        add_rows(self.out / "marks.csv", self.assignment, self.students)
        self._check_gradebook()
        rows = [self.rows[student] for student in self.students]
        write_gradebook(self.out / "grades.csv", rows, self.assignment, self.store)

    def _carry_over(self, student: str) -> None:
        record = self.store.record(student) or Record()
        why = (
            "grading was interrupted" if student in self.files else "not in this export"
        )
        what = "result kept from an earlier run" if record.version else "not graded"
        record = replace(record, notes=[f"{what}: {why}", *record.notes])
        if student in self.files:
            marks = self.marks[student]
            self.rows[student] = tally(student, record, marks, self.assignment)
        else:
            self.report(student, record)

    def _check_gradebook(self) -> None:
        path = self.out / "grades.csv"
        if not self.force and is_edited(path, self.store):
            raise ValueError(
                f"{path} has been edited; marks go in marks.csv. Rename it, or pass "
                "--force to have it set aside, and run again"
            )

    def summary(self) -> str:
        rows = self.rows.values()
        lines = [f"Wrote {self.out / 'grades.csv'} and {self.out / 'feedback'}."]
        # A mark entered by hand gives a total even to work that never ran.
        if failed := sum("" in row.marks.values() for row in rows):
            lines.append(f"{failed} of {len(rows)} could not be graded: see the notes.")
        if slow := sum(any(n.startswith(TIMED_OUT) for n in row.notes) for row in rows):
            lines.append(
                f"{slow} of {len(rows)} {TIMED_OUT} in a cell: if this computer was "
                "busy, run again with a longer --timeout."
            )
        if waiting := sum(AWAITING in row.marks.values() for row in rows):
            lines.append(
                f"{waiting} of {len(rows)} are {AWAITING}: enter them in "
                f"{self.out / 'marks.csv'} and run this command again."
            )
        return "\n".join(lines)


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


def _listing(submissions: Path, out: Path, stack: ExitStack) -> list[File]:
    if not submissions.exists():
        raise ValueError(f"{submissions} does not exist")
    if submissions.resolve().is_relative_to(out.resolve() / "feedback") or (
        submissions.resolve() == out.resolve()
    ):
        raise ValueError("--out must be a folder of its own, not the submissions'")
    try:
        if submissions.is_dir():
            return in_folder(submissions, skip=out)
        return in_zip(stack.enter_context(submissions.open("rb")))
    except Unreadable as error:
        raise ValueError(f"{submissions} {error}; give a folder or a zip") from error


def _show_progress(row: Row, done: int, total: int) -> None:
    outcome = f"{row.total}/{row.max}" if row.total else row.notes[0]
    line = f"[{done}/{total}] {row.student}: {outcome}"
    # A file's name could hold codes that a terminal would obey.
    print("".join(filter(str.isprintable, line)), file=sys.stderr, flush=True)
