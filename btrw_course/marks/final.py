"""A student's final mark: the one number that every file shows, and its working."""

from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from ..handing_out.assignment import Assignment
from ..sheets.cells import number
from .entries import Entry
from .lateness import Lateness
from .ledger import Ledger
from .settings import Settings
from .store import Record

__all__ = ["AWAITING", "Row", "Step", "tally"]

AWAITING = "awaiting marks"


@dataclass(frozen=True)
class Step:
    """A line of the working, between the questions and the total."""

    name: str
    mark: str
    most: str = ""
    why: str = ""


@dataclass
class Row:
    """A student's marks, as text. The student sees all but ``private`` and ``held``."""

    student: str
    late: Lateness
    marks: dict[str, str] = field(default_factory=dict)
    # The entries that count, by question or by test.
    entries: dict[str, Entry] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    total: str = ""
    max: str = ""
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)
    # Why there is no total, though the work was run.
    held: list[str] = field(default_factory=list)

    @property
    def is_finished(self) -> bool:
        return bool(self.total) and AWAITING not in self.marks.values()


def tally(
    student: str, record: Record, ledger: Ledger, late: Lateness, outdated: str = ""
) -> Row:
    """Add up a student's marks. ``outdated`` says why their result no longer holds."""
    assignment, settings = ledger.assignment, ledger.store.settings
    result, team = record.result, ledger.store.people[student].team
    row = Row(student, late, notes=record.notes + (result.notes if result else []))
    row.notes[:0] = [f"the work of {team}"] * bool(team)
    unsettled = _gather(row, ledger)
    entered = {name: e.value for name, e in row.entries.items() if e.value is not None}
    automatic = result.scores if result else {}
    earned, unchecked = 0.0, []
    for question, parts in assignment.questions.items():
        if question in entered.keys() | unsettled and question not in parts:
            parts = [question]
        scores = {p: s for p, s in (automatic | entered).items() if p not in unsettled}
        known = [scores[part] for part in parts if part in scores]
        earned += sum(known)
        if len(known) == len(parts):
            row.marks[question] = number(sum(known))
        else:
            row.marks[question] = AWAITING if result and not outdated else ""
        lost = [
            p for p in parts if automatic.get(p, 1e99) < assignment.points.get(p, 0)
        ]
        unchecked += [question] * bool(lost and not entered.keys() & set(lost))
    if overruled := [name for name in entered if name not in assignment.by_hand]:
        row.notes.append(f"mark set by hand: {', '.join(overruled)}")
    if waiting := [q for q, cell in row.marks.items() if cell == AWAITING]:
        row.notes.append(f"{AWAITING}: {', '.join(waiting)}")

    tests = assignment.having("test")
    if outdated and not all(entered.keys() & {t.name, t.question} for t in tests):
        row.held.append(outdated)
    if result and result.held and unchecked:
        row.held.append(
            f"look at {', '.join(unchecked)}, and give each its mark in marks.csv"
        )
    if settings.late_penalty and late.doubt and "" not in row.marks.values():
        row.held.append(f"the lateness is not known: {late.doubt}")
    given = (ledger.personal(s, "adjustment") for s in (team or student, student))
    adjustments = list({entry.index: entry for entry in given}.values())
    _reckon(row, earned, adjustments, assignment, settings)
    if row.held or "" in row.marks.values():
        row.total, row.steps = "", []
    return row


def _gather(row: Row, ledger: Ledger) -> set[str]:
    """Put the entries that count in the row. Return what must be marked again."""
    assignment, unsettled = ledger.assignment, set()
    for name in dict.fromkeys([*assignment.questions, *assignment.points]):
        filed = ledger.filed(row.student, name)
        entry = filed.entry
        if filed.counts:
            row.entries[name] = entry
            row.private += [entry.note] * bool(entry.note)
            if filed.stamp.unsure:
                row.notes.append(
                    f"submission changed since it was marked: check {name}"
                )
        elif filed.token:
            unsettled.add(name)
            row.private.append(f"two marks for {name}: {filed.dispute}")
        elif entry.value is not None:
            unsettled.add(name)
            how = "mark it again" if name in assignment.by_hand else "change its row"
            row.private.append(
                f"{name} has changed since it was marked {entry.mark}: {how}"
            )
    return unsettled


def _reckon(
    row: Row,
    earned: float,
    adjustments: list[Entry],
    assignment: Assignment,
    settings: Settings,
) -> None:
    """The penalty, then the adjustments, then the scale."""
    most = sum(assignment.points.values())
    total, steps = earned, []
    if settings.late_penalty and (days := row.late.days):
        penalty = days * settings.late_penalty * most / 100
        why = (
            f"{row.late}: {settings.late_penalty:g}% of {number(most)} "
            + (f"for each of {days} days begun" if days > 1 else "for 1 day begun")
            + ", but not below 0" * (penalty > total)
        )
        steps.append(Step("Lateness", _signed(-min(penalty, total)), why=why))
        total = max(0, total - penalty)
    elif said := str(row.late):
        row.notes.append(said)
    for entry in adjustments:
        if entry.value is not None:
            after = min(max(0, total + entry.value), most)
            why = entry.comment
            if after != total + entry.value:
                why += f" ({_signed(entry.value)}, kept within 0 to {number(most)})"
            steps.append(Step("Adjustment", _signed(after - total), why=why))
            total = after
    scale = settings.out_of or most
    if scale != most:
        why = f"{number(total)} × {number(scale)} / {number(most)}"
        total = total * scale / most
        steps.append(Step("Scaled", _rounded(total), number(scale), why))
    if steps:
        row.steps = [Step("Questions", number(earned), number(most)), *steps]
    row.total = _rounded(total) if steps else number(total)
    row.max = number(scale)


def _signed(value: float) -> str:
    return f"{'−' if value < 0 else '+' * (value > 0)}{number(abs(value))}"


def _rounded(value: float) -> str:
    """To two places, as the platforms show it, with a half rounded up."""
    exact = Decimal(f"{value:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP)
    return number(float(exact))
