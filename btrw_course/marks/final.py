"""A student's final mark: the one number that every file shows, and its working."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal

from ..handing_out.assignment import Assignment
from ..sheets.cells import number
from ..state.settings import Settings
from ..state.values import EVERYONE, Attempt, Entry, State, Timing
from .filing import look_up, personal
from .lateness import Lateness, lateness

__all__ = ["AWAITING", "Grade", "Hold", "Working", "tally"]

AWAITING = "awaiting marks"


@dataclass(frozen=True)
class Working:
    """A line between the questions and the total, such as the penalty for lateness."""

    name: str
    mark: str
    most: str = ""
    why: str = ""


@dataclass(frozen=True)
class Hold:
    """A reason for giving no total yet, in words for each of its readers."""

    for_lecturer: str
    for_student: str


@dataclass(frozen=True)
class Grade:
    """A student's marks, as text. The student sees all but the ``private`` notes."""

    student: str
    # For each question: a number, AWAITING, or "" if the work could not be run.
    marks: Mapping[str, str]
    # The marks and comments by hand that count, by question or by test.
    entries: Mapping[str, Entry]
    late: Lateness = field(default_factory=Lateness)
    working: list[Working] = field(default_factory=list)
    total: str = ""
    max: str = ""
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)
    held: list[Hold] = field(default_factory=list)

    @property
    def is_finished(self) -> bool:
        return bool(self.total) and AWAITING not in self.marks.values()


@dataclass(frozen=True)
class _ByHand:
    """What the markers have entered for one student."""

    entries: dict[str, Entry]
    # The questions whose mark is disputed, or is for an answer that has been replaced.
    unsettled: set[str]
    notes: list[str]
    private: list[str]


def tally(
    student: str,
    attempt: Attempt,
    state: State,
    assignment: Assignment,
    *,
    is_outdated: bool,
) -> Grade:
    """Add up a student's marks for an attempt.

    ``is_outdated`` means that its result is from older tests, with no notebook to run.
    """
    result, settings = attempt.result, state.settings
    by_hand = _by_hand(student, state, assignment)
    automatic = result.scores if result else {}
    entered = {n: e.value for n, e in by_hand.entries.items() if e.value is not None}
    scores = {
        name: score
        for name, score in (automatic | entered).items()
        if name not in by_hand.unsettled
    }
    entries, marks, earned = dict(by_hand.entries), {}, 0.0
    overruled = [name for name in entered if name not in assignment.by_hand]
    for question in assignment.questions:
        score, is_known, raised = _score(question, scores, by_hand, state, assignment)
        earned += score
        marks[question] = number(score) if is_known else ""
        if not is_known and result and not is_outdated:
            marks[question] = AWAITING
        for name, entry in raised.items():
            entries[name] = _with_both_comments(entry, entries.get(name))
            entered[name] = entry.value or 0

    notes = [attempt.failure] if attempt.failure else []
    if team := state.people[student].team:
        notes.append(f"the work of {team}")
    notes += attempt.notes + (result.notes if result else []) + by_hand.notes
    timing = attempt.timings.get(student, Timing())
    if timing.kind == "draft":
        notes.append("this is a draft, which was never submitted")
    if overruled:
        notes.append(f"mark set by hand: {', '.join(overruled)}")
    if waiting := [question for question in marks if marks[question] == AWAITING]:
        notes.append(f"{AWAITING}: {', '.join(waiting)}")
    private = list(by_hand.private)
    if timing.kind == "other":
        private.append(f"the sheet says {timing.status!r}: check that it was submitted")

    late = _lateness(student, attempt, state, assignment)
    if late.days and timing.is_guessed:
        private.append(f"the sheet's {timing.status!r} was taken to mean submitted")
    if str(late) and not (settings.late_penalty and late.days):
        notes.append(str(late))
    held = _holds(attempt, set(entered), assignment, is_outdated=is_outdated)
    is_complete = "" not in marks.values()
    if settings.late_penalty and late.doubt and is_complete:
        why = f"the lateness is not known: {late.doubt}"
        held.append(Hold(why, "Your lecturer is checking when the work was handed in."))

    most = sum(assignment.points.values())
    rows = personal(state, student, "adjustment", assignment)
    adjustments = [row.mark.entry for row in reversed(rows)]
    total, working = _total(earned, most, late, adjustments, settings)
    if held or not is_complete:
        total, working = "", []
    out_of = number(settings.out_of or most)
    return Grade(
        student, marks, entries, late, working, total, out_of, notes, private, held
    )


def _lateness(
    student: str, attempt: Attempt, state: State, assignment: Assignment
) -> Lateness:
    """How late a student's work was, given their rows in marks.csv."""
    late = Entry()
    if rows := personal(state, student, "late", assignment):
        late = rows[0].mark.entry
        if rows[0].is_stale:
            return Lateness(
                doubt="its late row in marks.csv was for other work; change it, empty "
                f'it, or write "{late.mark} again"'
            )
    # A member's extension overrules the team's. Nobody has less than everyone's.
    rows = personal(state, student, "extension", assignment)
    extensions = [r.mark.entry for r in rows if r is rows[0] or r.holder == EVERYONE]
    platform = state.people[state.sender(student)].platform
    timing = attempt.timings.get(student, Timing())
    found = [
        lateness(platform, attempt, timing, state.settings, late, extension)
        for extension in extensions or [Entry()]
    ]
    # An outcome that is in doubt has 0 days, so only a sure "on time" comes before it.
    return min(found, key=lambda one: (one.days, bool(one.doubt)))


def _by_hand(student: str, state: State, assignment: Assignment) -> _ByHand:
    found = _ByHand({}, set(), [], [])
    for name in dict.fromkeys([*assignment.questions, *assignment.points]):
        filed = look_up(state, student, name)
        entry = filed.mark.entry
        if filed.counts:
            found.entries[name] = entry
            if filed.mark.unsure:
                found.notes.append(
                    f"submission changed since it was marked: check {name}"
                )
        elif filed.is_current:
            found.unsettled.add(name)
            found.private.append(f"two marks for {name}: {filed.dispute}")
        elif entry.value is not None:
            found.unsettled.add(name)
            how = "mark it again"
            if name not in assignment.by_hand:
                how = f'give a new mark in marks.csv, or write "{entry.mark} again"'
            found.private.append(
                f"{name} has changed since it was marked {entry.mark}: {how}"
            )
    return found


def _score(
    question: str,
    scores: Mapping[str, float],
    by_hand: _ByHand,
    state: State,
    assignment: Assignment,
) -> tuple[float, bool, dict[str, Entry]]:
    """A question's marks so far, and whether that is all of them.

    A row for everyone is the least that anyone gets. The third value has each such row
    that raised this student's marks.
    """
    raised = {}

    def at_least(
        name: str, score: float, known: bool, most: float
    ) -> tuple[float, bool]:
        floor = state.mark(EVERYONE, name).entry
        if floor.value is None or (known and score >= floor.value):
            return score, known
        raised[name] = floor
        return max(score, floor.value), known or floor.value == most

    points, parts = assignment.points, assignment.questions[question]
    whole = sum(points[part] for part in parts)
    if question in parts or not (question in scores or question in by_hand.unsettled):
        each = [at_least(p, scores.get(p, 0), p in scores, points[p]) for p in parts]
        score, is_known = sum(s for s, _ in each), all(known for _, known in each)
    else:  # A mark for the whole question overrules its tests.
        score, is_known = scores.get(question, 0), question in scores
    if question not in parts:
        score, is_known = at_least(question, score, is_known, whole)
    return score, is_known, raised


def _with_both_comments(everyones: Entry, own: Entry | None) -> Entry:
    reason = everyones.comment or f"Everyone gets at least {everyones.mark} for this."
    comments = [own.comment, reason] if own and own.comment else [reason]
    return replace(everyones, comment="\n".join(comments))


def _holds(
    attempt: Attempt, entered: set[str], assignment: Assignment, *, is_outdated: bool
) -> list[Hold]:
    """The doubts about the tests' marks that no mark by hand has settled."""
    result, holds = attempt.result, []
    if not result:
        return []
    tests = [t for t in assignment.having("test") if not entered & {t.name, t.question}]
    if is_outdated and tests:
        holds.append(
            Hold(
                "the tests or limits have changed since this was run: "
                "grade the export that has it",
                "The tests have changed, and your work is waiting to be run again.",
            )
        )
    lost = [t for t in tests if result.scores.get(t.name, math.inf) < (t.points or 0)]
    looked_at = {name.partition("_")[0] for name in entered}
    questions = [t.question for t in lost if t.question not in looked_at]
    if result.held and questions:
        names = ", ".join(dict.fromkeys(questions))
        holds.append(
            Hold(
                f"look at {names}, and give each its mark in marks.csv",
                f"Your lecturer will look at {names}, since your code may have failed "
                "only because it was run with another version of Python or NumPy.",
            )
        )
    return holds


def _total(
    earned: float,
    most: float,
    late: Lateness,
    adjustments: list[Entry],
    settings: Settings,
) -> tuple[str, list[Working]]:
    """Apply the penalty, then the adjustments, then the scale."""
    total, working = earned, []
    if settings.late_penalty and late.days:
        penalty = late.days * settings.late_penalty * most / 100
        days = f"each of {late.days} days" if late.days > 1 else "1 day"
        why = f"{late}: {settings.late_penalty:g}% of {number(most)} for {days} begun"
        if penalty > total:
            penalty, why = total, f"{why}, but not below 0"
        working.append(Working("Lateness", _signed(-penalty), why=why))
        total -= penalty
    for entry in adjustments:
        if entry.value is not None:
            after, why = min(max(0, total + entry.value), most), entry.comment
            if after != total + entry.value:
                why += f" ({_signed(entry.value)}, kept within 0 to {number(most)})"
            working.append(Working("Adjustment", _signed(after - total), why=why))
            total = after
    if settings.out_of and settings.out_of != most:
        why = f"{number(total)} × {number(settings.out_of)} / {number(most)}"
        total = total * settings.out_of / most
        working.append(Working("Scaled", _rounded(total), number(settings.out_of), why))
    if not working:
        return number(total), []
    return _rounded(total), [
        Working("Questions", number(earned), number(most)),
        *working,
    ]


def _signed(value: float) -> str:
    if value < 0:
        return f"−{number(-value)}"
    return f"+{number(value)}" if value else "0"


def _rounded(value: float) -> str:
    """To two places, as the platforms show it, with a half rounded up."""
    exact = Decimal(f"{value:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP)
    return number(float(exact))
