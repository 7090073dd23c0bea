"""``btrw grade``: from an export of submissions to final marks and feedback.

`grade` is the whole run, in four stages. Each takes the folder's `State` and returns a
changed copy, and only the last writes anything that affects a mark.

1. Collect: add the export's attempts, and read the grade sheet.
2. Run: test each sender's attempt that counts, unless it has a result already.
3. Mark: take in the marks given by hand, and add up.
4. Write: store the state, and then the files that show it.
"""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from . import disk
from .authoring.checking import layout_faults
from .batch import is_outdated, run_attempts
from .collecting.files import Unreadable, in_folder, in_zip
from .collecting.students import by_student
from .handing_out.assignment import Assignment, load
from .handing_out.course import find_sources
from .marks.counting import Counted, counted_attempts
from .marks.file import MarksFile, read_marks
from .marks.filing import as_listed, take_typed, undone
from .marks.final import Grade, tally
from .marks.saved import TakenIn, take_saved
from .report import Report
from .returning.files import Files, class_files
from .returning.gradebook import check_gradebook
from .sheets.keeping import open_sheet, with_kept_times, without_sheet
from .sheets.roster import Choices
from .state.answers import showing
from .state.attempts import add_attempts, read_attempt
from .state.enrolling import enrol, join_latest_teams
from .state.store import Store
from .state.values import LastSeen, State

__all__ = ["Request", "grade"]


@dataclass(frozen=True)
class Request:
    """The command's arguments."""

    name: str
    out: Path
    submissions: Path | None = None
    source: Path | None = None
    jobs: int = 1
    force: bool = False
    confine: bool = True
    rerun: list[str] = field(default_factory=list)
    # The fields of the folder's `Settings` that are to change.
    settings: Mapping[str, Any] = field(default_factory=dict)
    # A new sheet; or None for the one that the folder keeps; or False to forget that.
    roster: Path | Literal[False] | None = None
    choices: Choices = field(default_factory=Choices)


def grade(request: Request, progress: Callable[[str], None]) -> Report:
    """Grade whatever has changed since the last run. ``progress`` gets a line for each
    notebook that is run."""
    assignment, other_sources = _assignments(request.name, request.source)
    _check_paths(request)
    with disk.locked(request.out):
        store = Store(request.out)
        before = with_kept_times(store.load(assignment))

        # Collect. The marks are read here too, so that a slip in them is refused before
        # the long wait, and since a row may choose an attempt.
        state = replace(before, settings=replace(before.settings, **request.settings))
        state, exported = _add_export(state, request, assignment, other_sources)
        if request.roster is False:
            state = without_sheet(state)
        given = request.roster or None
        state, sheet = open_sheet(state, given, request.choices, exported)
        with_marks, _, _ = _take_marks(state, request, assignment)
        counted = counted_attempts(with_marks, before, exported, assignment)

        # Run.
        state, batch = run_attempts(
            state,
            counted,
            assignment,
            store,
            progress,
            jobs=request.jobs,
            confine=request.confine,
            again=request.rerun,
        )

        # Mark. The lecturer may have gone on typing while the notebooks ran.
        state, marks_file, taken_in = _take_marks(state, request, assignment)
        seen_before = state.seen
        attempts = {sender: own.attempt(state) for sender, own in counted.items()}
        state = showing(state, attempts, assignment)
        grades = _grades(state, counted, marks_file, assignment)

        # Write.
        files = class_files(
            state, counted, grades, sheet, assignment, request.out, force=request.force
        )
        if before.sheet and (not sheet or sheet.suffix != before.sheet.suffix):
            files = files.without_old_sheet(request.out, before.sheet.suffix)
        state = replace(state, gradebooks=files.gradebooks)
        _write(store, state, seen_before, marks_file, taken_in, files, assignment)
    faults = [fault for _, fault in layout_faults(assignment)]
    return Report(
        request.out,
        assignment,
        state,
        counted,
        batch,
        marks_file,
        taken_in,
        files,
        sheet,
        faults,
    )


def _add_export(
    state: State, request: Request, assignment: Assignment, other_sources: list[Path]
) -> tuple[State, dict[str, int]]:
    """The state with the export's people and attempts; and each attempt's index."""
    path, encoding = request.submissions, state.settings.encoding
    if path is None:
        if not state.people:
            raise _no_work(request.out)
        return state, {}
    others = []
    for source in other_sources:
        # A fault in next week's draft need not hold up this week's grades.
        with suppress(ValueError):
            others.append(load(source))
    with ExitStack() as stack:
        try:
            if path.is_dir():
                files = in_folder(path, request.out, encoding)
            else:
                files = in_zip(stack.enter_context(path.open("rb")), (), encoding)
        except Unreadable as error:
            raise ValueError(f"{path} {error}; give a folder or a zip") from error
        try:
            senders = by_student(files, assignment.name)
        except Unreadable as error:
            raise ValueError(f"{path} {error}") from error
        if not senders:
            raise ValueError(f"{path} holds no submissions")
        export = {n: read_attempt(s, assignment, others) for n, s in senders.items()}
    state, exported = add_attempts(enrol(state, senders), export)
    return join_latest_teams(state), exported


def _take_marks(
    state: State, request: Request, assignment: Assignment
) -> tuple[State, MarksFile, TakenIn]:
    """Take in what was typed in marks.csv, and then the files saved from the pages."""
    if not request.force:
        check_gradebook(request.out, state)
    marks_file = read_marks(request.out / "marks.csv", state, assignment)
    with_typed, count = take_typed(state, marks_file)
    with_saved, taken_in = take_saved(with_typed, request.out, assignment)
    remarks = undone(state, with_typed) + taken_in.remarks
    return with_saved, marks_file, replace(taken_in, typed=count, remarks=remarks)


def _grades(
    state: State,
    counted: Mapping[str, Counted],
    marks_file: MarksFile,
    assignment: Assignment,
) -> list[Grade]:
    """Each student's final mark, in alphabetical order."""
    _, marked_twice = marks_file.by_holder()
    grades = []
    for student in state.students:
        own = counted[state.sender(student)]
        attempt = own.attempt(state)
        outdated = is_outdated(attempt, state.settings, assignment)
        found = tally(student, attempt, state, assignment, is_outdated=outdated)
        private = [*own.private, *found.private]
        if student in marked_twice:
            private.append(marked_twice[student])
        grades.append(replace(found, notes=own.notes + found.notes, private=private))
    return grades


def _write(
    store: Store,
    state: State,
    seen_before: LastSeen,
    marks_file: MarksFile,
    taken_in: TakenIn,
    files: Files,
    assignment: Assignment,
) -> None:
    """Once the state is saved, the run has happened. If the rest is cut short, the next
    run writes the same files again."""
    new = marks_file.updated(state, assignment)
    is_changed = new.rows != marks_file.rows or not marks_file.data
    store.save(
        as_listed(state, new), seen_before, new.to_bytes() if is_changed else None
    )
    for path, data in files.contents.items():
        disk.write(path, data)
    for path in files.obsolete:
        path.unlink(missing_ok=True)
    if is_changed and marks_file.has_changed_on_disk():
        raise ValueError(f"{marks_file.path} was saved just now; run this again")
    store.finish(list(taken_in.counts))


def _assignments(name: str, source: Path | None) -> tuple[Assignment, list[Path]]:
    """The assignment to grade, and the others, which may be handed in by mistake."""
    sources = find_sources(source)
    if name not in sources:
        raise ValueError(f"no assignment is called {name!r}; try {', '.join(sources)}")
    assignment = load(sources.pop(name))
    if taken := {"student", "total", "max", "notes"} & set(assignment.questions):
        raise ValueError(f"{name} has a question called {taken.pop()!r}; rename it")
    return assignment, list(sources.values())


def _check_paths(request: Request) -> None:
    submissions, out = request.submissions, request.out.resolve()
    if submissions is None:
        if not out.is_dir():
            raise _no_work(request.out)
    elif not submissions.exists():
        raise ValueError(f"{submissions} does not exist")
    elif submissions.resolve() == out or submissions.resolve().is_relative_to(
        out / "feedback"
    ):
        raise ValueError("--out must be a folder of its own, not the submissions'")


def _no_work(out: Path) -> ValueError:
    return ValueError(f"{out} has no work in it yet; name the submissions to grade")
