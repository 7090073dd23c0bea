"""Decide what runs when, so that a messy notebook gets the marks that it deserves.

The student's cells run in the student's order, as "Run All" would run them. An answer's
tests run after its last copy. If they fail they get a second chance at the end, for a
helper may have been defined too late, or a given one lost. They get a third in a new
process, without the added cells, which may have done the damage.
"""

from dataclasses import replace
from itertools import pairwise, takewhile

from ..collecting.matching import Match, changes, match, reused, untouched
from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment, AssignmentPart
from .report import Log, report, score
from .results import Block, Outcome, Result, Step
from .script import definitions, missing_definitions, words_in
from .session import Session
from .versions import with_older_f_strings

# After this many cells have had to be stopped, only an added cell's definitions run.
_MAX_RUNAWAYS = 3


def mark(
    cells: list[Cell],
    assignment: Assignment,
    script: dict[AssignmentPart, Step],
    session: Session,
    exposed: set[AssignmentPart],
) -> Result:
    """Grade one notebook. The ``exposed`` tests take their verdicts from a last run, in
    the student's own process, when all the others are settled."""
    matches = match(cells, assignment)
    # A test belongs to the answer above it.
    tests: dict[AssignmentPart | None, list[AssignmentPart]] = {}
    answer = None
    for part in script:
        if part.role == "answer":
            answer = part
        elif part.role == "test":
            tests.setdefault(answer, []).append(part)
    run = _Pass(script, session, tests)
    run.everything(matches)
    plain = run.without_additions(matches)
    tried = {part for cell, part in plain if not untouched(cell, part)}
    failed = {a: tests[a] for a in tests if a in tried and run.deserves_retry(a)}
    if failed and len(plain) < sum(cell.code for cell, _ in matches):
        clean = _Pass(script, session, failed)
        clean.everything(plain)
        for own in failed.values():
            run.keep_better({test: clean.outcomes[test] for test in own})
    if exposed:
        shared = _Pass(script, replace(session, together=True), tests)
        shared.everything(matches)
        run.outcomes |= {test: shared.outcomes[test] for test in exposed}
    result = report(run.log, run.outcomes, changes(matches, assignment) + run.notes)
    return replace(result, exposed=sorted(test.name for test in exposed))


class _Pass:
    """One pass through a notebook, in a new process."""

    def __init__(
        self,
        script: dict[AssignmentPart, Step],
        session: Session,
        tests: dict[AssignmentPart | None, list[AssignmentPart]],
    ) -> None:
        self.script, self.session, self.tests = script, session, tests
        self.parts = list(script)
        self.waiting = [part for part in script if part.role != "test"]
        self.log: Log = []
        self.notes: list[str] = []
        self.outcomes: dict[AssignmentPart, Outcome] = {}
        self.runaways = self.cells_run = 0
        # For each answer, how many cells had run when it was last tested.
        self.tested_after: dict[AssignmentPart | None, int] = {}
        self.words: set[str] = set()  # Those in the code that the student wrote.

    def everything(self, matches: list[Match]) -> None:
        """Run these cells, and all the tests."""
        self._set_up()
        own = (c.source for c, part in matches if c.code and not untouched(c, part))
        self.words = words_in(*own)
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

    def without_additions(self, matches: list[Match]) -> list[Match]:
        """Only the answers and the handout's own code, less any that was stopped."""
        later = reused(matches)
        runaways = {block.part for block, outcome in self.log if outcome.stopped}
        return [
            (cell, part)
            for position, (cell, part) in enumerate(matches)
            if cell.code
            and part
            and position not in later
            and part.name not in runaways
            if part.role == "answer" or untouched(cell, part)
        ]

    def deserves_retry(self, answer: AssignmentPart | None) -> bool:
        """Whether a test failed. One that was stopped is too slow to try again."""
        outcomes = [self.outcomes[test] for test in self.tests[answer]]
        return any(o.error for o in outcomes) and not any(o.stopped for o in outcomes)

    def keep_better(self, second: dict[AssignmentPart, Outcome]) -> None:
        """Take a second try at one answer's tests, if it earns more in all."""
        if sum(score(t, second[t]) - score(t, self.outcomes[t]) for t in second) > 0:
            self.outcomes |= second

    def _set_up(self) -> None:
        """Run the imports at the top. If they fail, the fault is not the student's."""
        self.session.begin()
        for part in takewhile(lambda part: part.role == "given", self.parts):
            self.waiting.remove(part)
            theirs = self.session.run(part.handout.source, given=True, patient=True)
            ours = self.session.test(self.script[part], patient=True)
            if why := ours.message or theirs.message:
                confined = self.session.student.confine and not ours.error
                advice = "; if it needs your files or the network, use --unconfined"
                failure = f"the assignment's own cell {part.name} failed ({why})"
                raise RuntimeError(failure + advice if confined else failure)

    def _anchors(self, matches: list[Match]) -> dict[int, AssignmentPart]:
        """By position, the answer to test after that cell. An answer is tested after
        its last copy, and again after each later cell that redefines its function."""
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

    def _students_cell(self, cell: Cell, part: AssignmentPart | None) -> None:
        name = part.name if part else ""
        if not cell.code:
            block = Block("prose", cell.source, name, attachments=cell.attachments)
            if part and part.role == "text" and untouched(cell, part):
                block = Block("text", part.handout.source, name)
            self.log.append((block, Outcome()))
            return
        if part and part.role != "test":
            self._catch_up(part)
        is_answer = part is not None and part.role == "answer"
        # An edited test or given cell may hold something that an answer needs.
        if is_answer or not untouched(cell, part):
            whole = is_answer or self.runaways < _MAX_RUNAWAYS
            outcome = self._run(
                cell.source if whole else definitions(cell.source), name
            )
            self.log.append(
                (Block("code", cell.source, name, saved=cell.saved), outcome)
            )

    def _run(self, code: str, name: str) -> Outcome:
        outcome = self.session.run(code)
        older = with_older_f_strings(code) if outcome.error == "SyntaxError" else code
        if older != code and (again := self.session.run(older)).error != "SyntaxError":
            outcome, where = again, name or "an added cell"
            self.notes.append(
                f"an f-string in {where} needs Python 3.12, so was respelt"
            )
        self.cells_run += 1
        self.runaways += outcome.stopped
        return outcome

    def _catch_up(self, last: AssignmentPart) -> None:
        """Run the lecturer's given cells that have not yet run, as far as ``last``."""
        end = self.parts.index(last)
        while self.waiting and self.parts.index(self.waiting[0]) <= end:
            part = self.waiting.pop(0)
            if part.role == "given":
                outcome = self.session.run(part.handout.source, given=True)
                self.log.append(
                    (Block("code", part.handout.source, part.name), outcome)
                )
            if self.script[part].code:
                self.session.test(self.script[part])

    def _test(self, answer: AssignmentPart | None) -> None:
        tests = self.tests[answer]
        if answer not in self.tested_after:
            for test in tests:
                self._catch_up(test)
                self._lend_helpers(test)
                self.outcomes[test] = self.session.test(self.script[test])
                self.log.append(
                    (Block("test", test.handout.source, test.name), Outcome())
                )
        elif self.deserves_retry(answer):
            self.keep_better({t: self.session.test(self.script[t]) for t in tests})
        self.tested_after[answer] = self.cells_run

    def _lend_helpers(self, test: AssignmentPart) -> None:
        """Define for the student what the visible part of a test defines, if their code
        uses it. In their own kernel they had run that cell."""
        if code := missing_definitions(test.handout.source, self.words):
            self.session.run(code)

    def _second_chance(self) -> None:
        """Run again each cell that used a name too early, and test what has changed."""
        last = self.cells_run
        for index, (block, outcome) in enumerate(self.log):
            if any(message.startswith("NameError") for message in outcome.messages):
                again = self._run(block.source, block.part)
                if len(again.messages) < len(outcome.messages):
                    self.log[index], last = (block, again), last + 1
        for answer in self.tests:
            if self.tested_after[answer] < last:
                self._test(answer)
        # An answer that still crashes may use a given name that the student has lost.
        errors = {
            a: {self.outcomes[t].error for t in self.tests[a]} for a in self.tests
        }
        plain = {"", "AssertionError", "NotImplementedError", "Stopped"}
        if crashed := [answer for answer in errors if errors[answer] - plain]:
            for part in self.parts:
                if part.role == "given":
                    self.session.run(definitions(part.handout.source))
            for answer in crashed:
                self._test(answer)


def _blanks_first(matches: list[Match]) -> list[Match]:
    """Move an untouched answer cell above the real answer, which it would undo."""
    ordered: list[Match] = []
    for cell, part in matches:
        earlier = [i for i, (_, other) in enumerate(ordered) if other is part]
        blank = part is not None and part.role == "answer" and untouched(cell, part)
        ordered.insert(earlier[0] if blank and earlier else len(ordered), (cell, part))
    return ordered
