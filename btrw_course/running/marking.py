"""Run a student's cells with the lecturer's tests, and let nbgrader score the tests.

The student's cells run in the student's order, as "Run All" would run them. An answer's
tests run after its last copy. If they fail, and more of the student's code follows,
they get a second chance at the end, for a helper may have been defined too late. They
get a third in a new kernel, without the added cells, which may have done the damage.
"""

import re
from copy import deepcopy
from itertools import pairwise

from nbgrader import utils

from ..collecting.matching import Match, changes, match, reused, untouched
from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment, Part, functions, variables
from .leniency import MARK
from .results import REVISION, Block, Result
from .session import Outcome, Session, definitions

__all__ = ["REVISION", "Block", "Result", "mark"]

# After so many runaway cells, only the definitions in added cells are run.
_PATIENCE = 3
_SETUP_SECONDS = 120.0


def mark(cells: list[Cell], assignment: Assignment, session: Session) -> Result:
    """Grade one notebook."""
    matches = match(cells, assignment)
    run = _Run(assignment, session)
    run.everything(matches)
    run.third_chance(matches)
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
            passed = [_passed_over(*skipped) for skipped in outcome.skipped]
            lines = (outcome.text, *passed, outcome.message)
            block.output = "\n".join(filter(None, lines))
            block.pictures = outcome.pictures
        for trouble in _troubles(outcome, block.kind == "test") if outcome else []:
            troubles.setdefault(trouble, []).append(block.part or "an added cell")
        result.blocks.append(block)
    for trouble, places in troubles.items():
        result.notes.append(f"{trouble} in {', '.join(dict.fromkeys(places))}")
    return result


class _Run:
    def __init__(self, assignment: Assignment, session: Session) -> None:
        self.assignment, self.session = assignment, session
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
        anchors, later = self._anchors(matches), reused(matches)
        for position, (cell, part) in enumerate(matches):
            self._students_cell(cell, None if position in later else part)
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

    def _anchors(self, matches: list[Match]) -> dict[int, Part]:
        """Where to test an answer: after its last copy, and each later namesake."""
        anchors, later = {}, reused(matches)
        for answer in filter(None, self.tests):
            copies = [i for i, (_, part) in enumerate(matches) if part is answer]
            starts = [i for i in copies if i not in later][-1:]
            starts += [i for i in copies if i in later]
            for start, end in pairwise([*starts, len(matches)]):
                own = (
                    i for i in range(start, end) if matches[i][1] in self.tests[answer]
                )
                anchors[next(own, start)] = answer
        return anchors

    def _students_cell(self, cell: Cell, part: Part | None) -> None:
        name = part.name if part else ""
        if not cell.code:
            if part and part.role == "text" and untouched(cell, part):
                self.log.append((Block("text", part.handout.source, name), None))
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
            self.log.append(
                (Block("code", cell.source, name, saved=cell.saved), outcome)
            )

    def _run(self, code: str) -> Outcome:
        outcome = self.session.run(code + MARK)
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
        if answer in self.tested_after:
            if self._is_hopeful(answer):
                self._keep_better({t: self._run_test(t) for t in self.tests[answer]})
        else:
            for test in self.tests[answer]:
                self._give_up_to(test)
                self.outcomes[test] = self._run_test(test)
                self.log.append((Block("test", test.handout.source, test.name), None))
        self.tested_after[answer] = self.cells_run

    def _is_hopeful(self, answer: Part | None) -> bool:
        """Did a test fail? One that ran away is not worth the time of another try."""
        outcomes = [self.outcomes[test] for test in self.tests[answer]]
        return any(o.error for o in outcomes) and not any(o.stopped for o in outcomes)

    def _keep_better(self, second: dict[Part, Outcome]) -> None:
        if _sum(second) > _sum({test: self.outcomes[test] for test in second}):
            self.outcomes |= second

    def _run_test(self, test: Part) -> Outcome:
        """Run a test, putting back any helper that the student replaced or deleted."""
        code = test.source.source.strip()
        self._put_back(self.redefined & set(re.findall(r"\w+", code)))
        outcome = self.session.run(code, is_test=True)
        lost = re.findall(r"^NameError: name '(\w+)'", outcome.message)
        return (
            self.session.run(code, is_test=True)
            if self._put_back(set(lost))
            else outcome
        )

    def _put_back(self, wanted: set[str]) -> bool:
        found = False
        for given in self.given:
            code = given.source.source
            imported = re.findall(r"^(?:from .* )?import .*?(\w+)$", code, re.MULTILINE)
            names = functions(code) | variables(code) | set(imported)
            if names & wanted and given not in self.waiting:
                self.session.run(code)
                self.redefined -= names
                found = True
        return found

    def _second_chance(self) -> None:
        last = self.cells_run
        for index, (block, outcome) in enumerate(self.log):
            if outcome and "NameError" in outcome.errors:
                again = self._run(block.source)
                if len(again.errors) < len(outcome.errors):
                    self.log[index], last = (block, again), last + 1
        for answer in self.tests:
            if self.tested_after[answer] < last:
                self._test(answer)

    def third_chance(self, matches: list[Match]) -> None:
        """Try each failed answer again, without the cells that the student added."""
        later = reused(matches)
        runaways = {
            block.part for block, outcome in self.log if outcome and outcome.stopped
        }
        code = [(i, cell, part) for i, (cell, part) in enumerate(matches) if cell.code]
        plain = [
            (cell, part)
            for position, cell, part in code
            if part and position not in later and part.name not in runaways
            if part.role == "answer" or untouched(cell, part)
        ]
        tried = {part for cell, part in plain if not untouched(cell, part)}
        failed = [a for a in self.tests if a in tried and self._is_hopeful(a)]
        if failed and len(plain) < len(code):
            self.session.forget()
            clean = _Run(self.assignment, self.session)
            clean.tests = {answer: self.tests[answer] for answer in failed}
            clean.everything(list(plain))
            for answer in failed:
                self._keep_better({t: clean.outcomes[t] for t in self.tests[answer]})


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


def _passed_over(line: str, error: str, message: str) -> str:
    return f"carried on past `{line}` ({f'{error}: {message[:100]}'.rstrip(': ')})"


def _troubles(outcome: Outcome, is_test: bool) -> list[str]:
    passed = [s for s in outcome.skipped if s[1] != "NotImplementedError"]
    found = [_passed_over(*skipped) for skipped in passed[:3]]
    return list(filter(None, [*found, _trouble(outcome, is_test)]))


def _trouble(outcome: Outcome, is_test: bool) -> str:
    """What the lecturer should hear of: anything but a plain wrong answer."""
    if outcome.stopped:
        return outcome.message
    if outcome.error == "StdinNotImplementedError":
        return "input() was called"
    if outcome.error == "MemoryError":
        return "ran out of memory"
    ordinary = ("", "NotImplementedError", "AssertionError" if is_test else "")
    if outcome.error == "ModuleNotFoundError":
        return outcome.message
    if outcome.error not in ordinary:
        return outcome.error
    return "a flood of output was cut short" if outcome.flooded else ""
