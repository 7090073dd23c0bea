"""Mark the notebooks of one assignment."""

import threading
from contextlib import closing
from functools import cached_property
from typing import Self

from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment, AssignmentPart
from .confinement import obstacle
from .marking import mark
from .process import Process
from .results import Limits, Result
from .script import imports, script
from .session import Session


class Runner:
    """Marks notebooks, from any number of threads. Use it in a ``with`` statement.

    Loading Python's modules takes longer than most notebooks do. So if more notebooks
    are ``expected``, the next one's process is launched while this one runs.
    """

    def __init__(
        self,
        assignment: Assignment,
        limits: Limits,
        *,
        confine: bool = True,
        expected: int = 1,
    ) -> None:
        self._assignment, self._limits, self._confine = assignment, limits, confine
        self._script = script(assignment)
        self._cancelled = threading.Event()
        self._to_come = expected
        # By thread: the tests' process, and the one that waits for the next student.
        self._testers: dict[int, Process] = {}
        self._spares: dict[int, Process] = {}
        self._exposed: set[AssignmentPart] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        for process in (*self._testers.values(), *self._spares.values()):
            process.close()

    @cached_property
    def unconfined(self) -> str:
        """The line that says why notebooks are not confined, or "" if they are."""
        why = obstacle() if self._confine else "you asked for that"
        return why and f"Notebooks run unconfined, with your rights: {why}."

    def cancel(self) -> None:
        """Make every call of ``mark`` raise ``CancelledError``."""
        self._cancelled.set()

    def mark(self, cells: list[Cell]) -> Result:
        """Run a notebook and its tests.

        Some tests work only in the student's own process. So when a test first fails,
        or patches a module, we try the model solution on it. If the model passes only
        in the student's process, that test is *exposed*: it runs there for everyone.
        """
        self._to_come -= 1
        result = self._mark(cells, set())
        if not self._in_doubt(result):
            return result
        if self._exposed is None:
            model = as_handed_in(self._assignment, solved=True)
            tests = self._in_doubt(self._mark(model, set()))
            self._exposed = tests and tests - self._lost(self._mark(model, tests))
        return self._mark(cells, self._exposed) if self._exposed else result

    def _in_doubt(self, result: Result) -> set[AssignmentPart]:
        """The tests that may need the student's process."""
        tests = self._assignment.having("test")
        return self._lost(result) | {t for t in tests if t.name in result.patching}

    def _lost(self, result: Result) -> set[AssignmentPart]:
        """The tests that were tried, and gave less than full marks."""
        return {
            test
            for test in self._assignment.having("test")
            if result.scores[test.name] < (test.points or 0)
            and not result.is_blank(test.name)
        }

    def _mark(self, cells: list[Cell], exposed: set[AssignmentPart]) -> Result:
        thread, assignment = threading.get_ident(), self._assignment
        if thread not in self._testers:
            needed = imports(assignment, "given", "answer", "test")
            self._testers[thread] = Process("Tester", needed, confine=False)
            self._testers[thread].warm_up()
        tester = self._testers[thread]
        spare = self._spares.pop(thread, None)
        with closing(spare or self._for_student()) as student:
            if self._to_come > 0:
                self._spares[thread] = self._for_student()
            session = Session(
                student, tester, assignment, self._limits, self._cancelled
            )
            return mark(cells, assignment, self._script, session, exposed)

    def _for_student(self) -> Process:
        given = imports(self._assignment, "given")
        process = Process("Student", given, confine=not self.unconfined)
        process.warm_up()
        return process


def as_handed_in(assignment: Assignment, *, solved: bool) -> list[Cell]:
    """The handout, blank or with the model answers."""
    return [
        Cell(
            code=part.source.cell_type == "code",
            source=part.source.source
            if solved and part.role in ("answer", "written")
            else part.handout.source,
            grade_id=part.name,
            id=part.handout.id,
        )
        for part in assignment.parts
    ]
