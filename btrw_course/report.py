"""What a run of ``btrw grade`` returns, and how the command words it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from .batch import Batch
from .collecting.matching import absent, match
from .handing_out.assignment import Assignment
from .marks.counting import Counted
from .marks.file import MarksFile
from .marks.filing import filed, look_up
from .marks.final import AWAITING, Grade
from .marks.saved import TakenIn
from .pages.summary import slips
from .problems.markup import counted
from .returning.files import Files
from .running.report import on_exposure
from .running.results import TIMED_OUT
from .sheets.cells import number
from .sheets.keeping import OpenSheet
from .state.values import Attempt, State

__all__ = ["Report"]

# For each status in roster-report.csv, how to introduce the students who have it, and
# whether to quote their cells.
_STATUSES = {
    "unknown": ("Unknown (with work, but no row of their own in the sheet)", False),
    "excused": ("Excused, so left as they were", True),
    "kept": ("Left as they were, since the cell is no mark", True),
    "replaced": ("Another mark was in the sheet, and is replaced", True),
    "older mark": ("Unfinished, and the sheet still has an older mark", True),
}


@dataclass(frozen=True)
class Report:
    """What each stage of a run found. As text, it says what is left to do."""

    out: Path
    assignment: Assignment
    state: State
    counted: Mapping[str, Counted]
    batch: Batch
    marks_file: MarksFile
    taken_in: TakenIn
    files: Files
    sheet: OpenSheet | None
    # Where the assignment's text states other marks than its cells carry.
    faults: list[str]

    @property
    def grades(self) -> list[Grade]:
        return self.files.grades

    @property
    def attempts(self) -> dict[str, Attempt]:
        """The attempt that counts, for each sender."""
        return {name: own.attempt(self.state) for name, own in self.counted.items()}

    def __str__(self) -> str:
        parts = (
            _on_work,
            _on_marks,
            _on_totals,
            _on_lateness,
            _on_tests,
            _on_returning,
        )
        return "\n".join(line for part in parts for line in part(self))


def _listing(introduction: str, names: Iterable[str]) -> Iterator[str]:
    """A line with up to ten of the names, unless there are none."""
    if names := list(names):
        more = f" and {len(names) - 10} more" if names[10:] else ""
        yield f"{introduction}: {'; '.join(names[:10])}{more}."


def _on_encoding(name: str, encoding: str, report: Report) -> Iterator[str]:
    if not encoding.startswith("utf") and not report.state.settings.encoding:
        yield f"Read {name} as {encoding}. If its accents look wrong, pass --encoding."


def _on_work(report: Report) -> Iterator[str]:
    if report.batch.unconfined:
        yield report.batch.unconfined
    yield f"Wrote grades.csv, summary.html, feedback/ and feedback.zip in {report.out}."
    senders, people = report.counted.values(), report.state.people
    yield from _listing(
        "New work replaces an earlier attempt",
        (own.sender for own in senders if own.is_replacement),
    )
    yield from _listing(
        "Another attempt counts, not the one in this export (see attempts.csv)",
        (own.sender for own in senders if own.is_passed_over),
    )
    doubts = ("does not say whose it is", "second file", "the name is not UTF-8")
    yield from _listing(
        "A doubtful name (see the notes)",
        (
            sender
            for sender, attempt in report.attempts.items()
            if not people[sender].key
            if any(doubt in note for note in attempt.notes for doubt in doubts)
        ),
    )
    yield from _listing(
        "A draft that was never submitted, but is graded",
        (
            sender
            for sender, attempt in report.attempts.items()
            if any(timing.kind == "draft" for timing in attempt.timings.values())
        ),
    )
    changed = sorted(report.batch.changed.items(), key=lambda item: item[0].casefold())
    yield from _listing(
        "The same work has other marks from the tests now",
        (f"{name} ({number(old)}, now {number(new)})" for name, (old, new) in changed),
    )


def _on_marks(report: Report) -> Iterator[str]:
    """How many marks came in, and from where; and those that do not count."""
    state, taken_in = report.state, report.taken_in
    counts = {"marks.csv": taken_in.typed} if taken_in.typed else {}
    counts |= {path.name: count for path, count in taken_in.counts.items()}
    sources = [f"{counted(n, 'mark')} from {name}" for name, n in counts.items()]
    yield f"Took in {', '.join(sources) or 'no new marks'}."
    yield from _on_encoding("marks.csv", report.marks_file.encoding, report)
    stale = []
    for holder in sorted({*state.students, *state.senders}, key=str.casefold):
        for question in state.marks.get(holder, {}):
            own = filed(state, holder, question)
            if look_up(state, holder, question) != own:
                continue
            if own.is_current and own.mark.is_disputed:
                yield (
                    f"Two marks for {question} of {holder}: {own.dispute}. Neither "
                    "counts until you choose, on the new marking page."
                )
            elif own.is_stale and own.mark.entry.mark:
                stale.append(f"{holder} ({question} had {own.mark.entry.mark})")
    waiting = report.marks_file.waiting
    yield from _listing("Has an extension, but no work under that name", waiting)
    yield from _listing("Answer replaced since it was marked, so mark again", stale)
    yield from taken_in.remarks


def _on_totals(report: Report) -> Iterator[str]:
    grades, size = report.grades, len(report.grades)
    if flags := report.state.settings.in_force():
        yield f"Kept with this folder: {' '.join(flags)}."
    if failed := sum("" in grade.marks.values() and not grade.held for grade in grades):
        yield f"{failed} of {size} could not be graded: see the notes."
    if slow := sum(any(n.startswith(TIMED_OUT) for n in g.notes) for g in grades):
        yield (
            f"{slow} of {size} {TIMED_OUT} in a cell: if this computer was busy, run "
            "again with a longer --timeout."
        )
    if waiting := sum(AWAITING in grade.marks.values() for grade in grades):
        yield (
            f"{waiting} of {size} are {AWAITING}: use the pages in "
            f"{report.out / 'marking'}, or marks.csv, and run btrw grade again."
        )
    held: dict[str, list[str]] = {}
    for grade in grades:
        for hold in grade.held:
            held.setdefault(hold.for_lecturer, []).append(grade.student)
    for why, names in held.items():
        yield from _listing(f"Held, with no total ({why})", names)
    if any(why.startswith("the lateness") for why in held):
        yield (
            "Where no newer sheet or --due can tell, add a row to marks.csv with late "
            "as its question, and the days late (0 if on time) as its mark."
        )


def _on_lateness(report: Report) -> Iterator[str]:
    grades, settings = report.grades, report.state.settings
    late = [g for g in grades if g.late.is_late]
    yield from _listing(
        "Late",
        (f"{g.student}, {str(g.late).removeprefix('late').lstrip(', ')}" for g in late),
    )
    yield from _listing(
        "The platform has another deadline than --due, and it was used for",
        (grade.student for grade in grades if grade.late.overrules_due),
    )
    if report.sheet:
        yield from _listing(
            "The sheet shows a reopening or a new attempt. Their mark stands until you "
            "export any new work",
            report.sheet.other_times,
        )
    unknown = sum(bool(g.late.doubt) and not g.late.is_late for g in grades)
    if settings.late_penalty and not late and not unknown:
        yield "Nothing in the export, the sheet or marks.csv makes anyone late."
    if not settings.due:
        return
    if unknown and not settings.late_penalty:
        yield f"For {unknown} of {len(grades)}, the lateness is not known."
    times = [datetime.fromisoformat(a.sent) for a in report.attempts.values() if a.sent]
    zones = sorted({f"UTC{time:%z}" for time in times if time.tzinfo})
    if zones and not (settings.timezone or datetime.fromisoformat(settings.due).tzinfo):
        yield (
            f"--due was read on the export's clock, {' or '.join(zones)}. If yours "
            "differs, pass --timezone, as in --timezone Europe/London."
        )


def _on_tests(report: Report) -> Iterator[str]:
    """What suggests a fault in the assignment, and not in the students' work."""
    assignment, attempts = report.assignment, report.attempts
    check = f"btrw check {assignment.name}"
    notebooks = [attempt.cells for attempt in attempts.values() if attempt.cells]
    lacking = Counter(
        question
        for cells in notebooks
        for question in absent(match(cells, assignment), assignment)
    )
    for question, count in lacking.items():
        if count > len(notebooks) / 2:
            yield (
                f"Warning: {question} is not in {count} of the {len(notebooks)} "
                "notebooks, but counts towards every total. If you added it after "
                "handing out the assignment, take it out of the source again."
            )
    results = [attempt.result for attempt in attempts.values() if attempt.result]
    common = slips(attempts)
    passed = {test for r in results for test, marks in r.scores.items() if marks}
    tried = {test: sum(map(len, own.values())) for test, own in common.items()}
    unpassed = [t for t in sorted(tried) if tried[t] > 1 and t not in passed]
    if unpassed := [t for t in unpassed if t.partition("_")[0] not in lacking]:
        yield f"Nobody passed {'; '.join(unpassed)}. To test the tests, run {check}."
    largest = {test: max(map(len, own.values())) for test, own in common.items()}
    yield from _listing(
        "Many failed in the same way (see summary.html)",
        (
            f"{test} ({count} of {len(results)})"
            for test, count in sorted(largest.items())
            if count > 1 and count >= len(results) / 4
        ),
    )
    yield from on_exposure(sorted({test for r in results for test in r.exposed}))
    if pairs := report.files.similar_pairs:
        have = "1 pair has" if pairs == 1 else f"{pairs} pairs have"
        yield f"{have} answers much alike, which changes no mark: see similar.html."
    for fault in report.faults:
        yield f"Before you return any marks, run {check}: {fault}."


def _on_returning(report: Report) -> Iterator[str]:
    for reason, names in report.files.left_out.items():
        yield from _listing(
            f"Not in feedback.zip, since {reason}; send it from feedback/", names
        )
    sheet, filled = report.sheet, report.files.sheet
    if not (sheet and filled):
        if old := next(report.out.glob("import.*"), None):
            yield f"{old} is from an earlier run: pass --roster to renew it."
        return
    roster = sheet.roster
    by = " and ".join(repr(roster.heading(column)) for column in roster.id_columns)
    source = "" if sheet.was_given else ", from the sheet that was given earlier"
    yield (
        f"Wrote {report.out / f'import{sheet.suffix}'}, with "
        f"{counted(filled.entered, 'total')} under {roster.heading(roster.column)!r}, "
        f"matched by {by}{source}."
    )
    if sheet.is_old:
        yield "Warning: an earlier run had a newer sheet. Is this the right one?"
    yield from _on_encoding("the sheet", sheet.encoding, report)
    if gone := len(roster.left_out()):
        yield (
            f"It leaves out {counted(gone, 'other column')}, so that importing it "
            "undoes no marks there."
        )
    ours = report.grades[0].max
    if (most := roster.maximum()) and number(most) != ours:
        yield (
            f"Warning: the sheet is out of {number(most)}, and these totals are out of "
            f"{ours}. Pass --out-of {number(most)}, or change the platform's maximum."
        )
    yield from _listing("Missing (in the sheet, with no work)", roster.missing())
    for status, (introduction, with_cell) in _STATUSES.items():
        names = [name for name, own in filled.statuses.items() if status in own]
        if with_cell:
            names = [f"{n} [{roster.kept(n) or roster.cell(n)}]" for n in names]
        yield from _listing(introduction, names)
    yield from _listing(
        "Unfinished, so not filled in",
        (name for name, own in filled.statuses.items() if "unfinished" in own),
    )
    if roster.is_moodle and filled.entered:
        yield (
            'When you upload it, tick "Allow updating records that have been modified '
            'more recently in Moodle than in the spreadsheet", or Moodle may skip rows.'
        )
