"""Run a student's cells with the lecturer's tests, and let nbgrader score the tests.

The student's cells run in the student's order, as "Run All" would run them. An answer's
tests run after its last copy. If they fail, and more of the student's code follows,
they get a second chance at the end, for a helper may have been defined too late.
"""

import re
from copy import deepcopy
from dataclasses import dataclass, field

from nbgrader import utils

from .._collecting.matching import Match, changes, match, untouched
from .._collecting.notebooks import Cell
from .._handing_out.assignment import Assignment, Part, functions, variables
from .session import Outcome, Session, definitions

__all__ = ["Block", "Result", "mark"]

# After so many runaway cells, only the definitions in added cells are run.
_PATIENCE = 3
_SETUP_SECONDS = 120.0


@dataclass
class Block:
    """One cell as the feedback shows it: "text", "prose", "code" or "test"."""

    kind: str
    source: str
    part: str = ""
    output: str = ""
    pictures: list[str] = field(default_factory=list)
    attachments: dict[str, str] = field(default_factory=dict)


@dataclass
class Result:
    """One student's automatic marks. ``failures`` is for the lecturer's eyes only."""

    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)


def mark(cells: list[Cell], assignment: Assignment, session: Session) -> Result:
    """Grade one notebook."""
    matches = match(cells, assignment)
    run = _Run(assignment, session)
    run.everything(matches)
    result = Result(notes=changes(matches, assignment))
    troubles: dict[str, list[str]] = {}
    for block, outcome in run.log:
        if block.kind == "test":
            test = next(p for p in assignment.having("test") if p.name == block.part)
            outcome = run.outcomes[test]
            result.scores[test.name] = _score(test, outcome)
            block.output = _hint(test, outcome)
            if outcome.error:
                result.failures[test.name] = outcome.message
        elif outcome:
            block.output = "\n".join(filter(None, (outcome.text, outcome.message)))
            block.pictures = outcome.pictures
        if outcome and (trouble := _trouble(outcome, block.kind == "test")):
            troubles.setdefault(trouble, []).append(block.part or "an added cell")
        result.blocks.append(block)
    for trouble, places in troubles.items():
        result.notes.append(f"{trouble} in {', '.join(dict.fromkeys(places))}")
    return result


class _Run:
    def __init__(self, assignment: Assignment, session: Session) -> None:
        self.session = session
        self.parts = assignment.parts
        self.log: list[tuple[Block, Outcome | None]] = []
        self.outcomes: dict[Part, Outcome] = {}
        self.given = assignment.having("given")
        self.waiting = list(self.given)
        self.redefined: set[str] = set()
        self.runaways = 0
        self.cells_run = 0
        self.tested_after: dict[Part | None, int] = {}
        # A test belongs to the answer above it.
        self.tests: dict[Part | None, list[Part]] = {}
        answer = None
        for part in self.parts:
            if part.role == "answer":
                answer = part
            elif part.role == "test":
                self.tests.setdefault(answer, []).append(part)

    def everything(self, matches: list[Match]) -> None:
        self._set_up()
        matches = _blanks_first(matches)
        anchors = {self._anchor(answer, matches): answer for answer in self.tests}
        for position, (cell, part) in enumerate(matches):
            self._students_cell(cell, part)
            if position in anchors:
                self._test(anchors[position])
        for answer in self.tests:
            if answer not in self.tested_after:
                self._test(answer)
        self._second_chance()

    def _set_up(self) -> None:
        """Run the imports at the top. If they fail, the fault is not the student's."""
        for part in self.parts:
            if part.role in ("answer", "test"):
                break
            if part.role == "given":
                self.waiting.remove(part)
                limit = max(_SETUP_SECONDS, self.session.limits.seconds)
                outcome = self.session.run(part.source.source, seconds=limit)
                if outcome.error:
                    raise RuntimeError(
                        f"the assignment's own cell {part.name} failed "
                        f"({outcome.message})"
                    )

    def _anchor(self, answer: Part | None, matches: list[Match]) -> int | None:
        """The position after which an answer's tests run, or None for the end."""
        copies = [i for i, (_, part) in enumerate(matches) if answer and part is answer]
        if not copies:
            return None
        later = range(copies[-1], len(matches))
        own = (i for i in later if matches[i][1] in self.tests[answer])
        return next(own, copies[-1])

    def _students_cell(self, cell: Cell, part: Part | None) -> None:
        name = part.name if part else ""
        if not cell.code:
            if part and part.role == "text" and untouched(cell, part):
                self.log.append((Block("text", part.handout.source), None))
            else:
                block = Block("prose", cell.source, name, attachments=cell.attachments)
                self.log.append((block, None))
            return
        if part and part.role != "test":
            self._give_up_to(part)
        is_answer = part is not None and part.role == "answer"
        # An edited test or given cell may hold something that an answer needs.
        if is_answer or not untouched(cell, part):
            patient = is_answer or self.runaways < _PATIENCE
            outcome = self._run(cell.source if patient else definitions(cell.source))
            self.log.append((Block("code", cell.source, name), outcome))

    def _run(self, code: str) -> Outcome:
        outcome = self.session.run(code)
        self.cells_run += 1
        self.runaways += outcome.stopped
        self.redefined |= functions(code) | variables(code)
        return outcome

    def _give_up_to(self, part: Part) -> None:
        """Run the lecturer's cells that come no later than ``part``."""
        limit = self.parts.index(part)
        while self.waiting and self.parts.index(self.waiting[0]) <= limit:
            given = self.waiting.pop(0)
            outcome = self.session.run(given.source.source)
            self.log.append((Block("code", given.handout.source, given.name), outcome))

    def _test(self, answer: Part | None) -> None:
        for test in self.tests[answer]:
            self._give_up_to(test)
            self.outcomes[test] = self._run_test(test)
            self.log.append((Block("test", test.handout.source, test.name), None))
        self.tested_after[answer] = self.cells_run

    def _run_test(self, test: Part) -> Outcome:
        """Run a test, first putting back any helper that the student replaced."""
        code = test.source.source
        replaced = self.redefined & set(re.findall(r"\w+", code))
        for given in self.given:
            names = functions(given.source.source) | variables(given.source.source)
            if names & replaced and given not in self.waiting:
                self.session.run(given.source.source)
                self.redefined -= names
        return self.session.run(code.strip(), is_test=True)

    def _second_chance(self) -> None:
        last = self.cells_run
        for index, (block, outcome) in enumerate(self.log):
            if outcome and outcome.error == "NameError":
                again = self._run(block.source)
                self.log[index] = block, outcome if again.error else again
                last += not again.error
        for answer, tests in self.tests.items():
            first = {test: self.outcomes[test] for test in tests}
            failed = [outcome for outcome in first.values() if outcome.error]
            hopeful = failed and not any(outcome.stopped for outcome in failed)
            if hopeful and self.tested_after[answer] < last:
                second = {test: self._run_test(test) for test in tests}
                if _sum(second) > _sum(first):
                    self.outcomes |= second


def _blanks_first(matches: list[Match]) -> list[Match]:
    """Move an untouched answer cell above the student's answer, lest it undo that."""
    ordered: list[Match] = []
    for cell, part in matches:
        earlier = [i for i, (_, other) in enumerate(ordered) if other is part]
        blank = part is not None and part.role == "answer" and untouched(cell, part)
        ordered.insert(earlier[0] if blank and earlier else len(ordered), (cell, part))
    return ordered


def _score(test: Part, outcome: Outcome) -> float:
    cell = deepcopy(test.source)
    cell.outputs = outcome.verdict
    try:
        return float(utils.determine_grade(cell)[0])
    except (KeyError, ValueError):
        # The test passed, and its last line has a value that is no partial mark.
        return test.points or 0.0


def _sum(outcomes: dict[Part, Outcome]) -> float:
    return sum(_score(test, outcome) for test, outcome in outcomes.items())


def _hint(test: Part, outcome: Outcome) -> str:
    """What a student may be told: a hidden test's message would give it away."""
    before, hidden, _ = test.source.source.strip().partition("BEGIN HIDDEN TESTS")
    visible = not hidden or 0 < outcome.line <= before.count("\n")
    if visible or outcome.stopped or not outcome.error:
        return outcome.message
    return f"A hidden test failed ({outcome.error})."


def _trouble(outcome: Outcome, is_test: bool) -> str:
    """What the lecturer should hear of: anything but a plain wrong answer."""
    if outcome.stopped:
        return outcome.message
    if outcome.error == "StdinNotImplementedError":
        return "input() was called"
    if outcome.error == "MemoryError":
        return "ran out of memory"
    ordinary = ("", "NotImplementedError", "AssertionError" if is_test else "")
    if outcome.error not in ordinary:
        return outcome.error
    return "a flood of output was cut short" if outcome.flooded else ""
