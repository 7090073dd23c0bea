"""Mark the notebooks of one assignment."""

import threading
from contextlib import closing
from functools import cached_property
from typing import Self

from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment
from .confinement import obstacle
from .marking import mark
from .process import Process
from .results import Limits, Result
from .script import script
from .session import Session


class Runner:
    """Marks notebooks, from any number of threads. Use it in a ``with`` statement."""

    def __init__(
        self, assignment: Assignment, limits: Limits, *, confine: bool = True
    ) -> None:
        self._assignment, self._limits, self._confine = assignment, limits, confine
        self._script = script(assignment)
        self._cancelled = threading.Event()
        self._testers: dict[int, Process] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        for tester in self._testers.values():
            tester.close()

    @cached_property
    def unconfined(self) -> str:
        """The line that says why notebooks are not confined, or "" if they are."""
        why = obstacle() if self._confine else "you asked for that"
        return why and f"Notebooks run unconfined, with your rights: {why}."

    def cancel(self) -> None:
        """Make every call of ``mark`` raise ``CancelledError``."""
        self._cancelled.set()

    def mark(self, cells: list[Cell]) -> Result:
        thread = threading.get_ident()
        tester = self._testers.setdefault(thread, Process("Tester", confine=False))
        with closing(Process("Student", confine=not self.unconfined)) as student:
            assignment = self._assignment
            session = Session(
                student, tester, assignment, self._limits, self._cancelled
            )
            return mark(cells, assignment, self._script, session)
