"""Mark the notebooks of one assignment."""

import threading
from typing import Self

from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment
from .marking import mark
from .results import Limits, Result
from .session import Session


class Runner:
    """Marks notebooks, from any number of threads."""

    unconfined = "Notebooks run unconfined, with your rights."

    def __init__(
        self, assignment: Assignment, limits: Limits, *, confine: bool = True
    ) -> None:
        self._assignment, self._limits = assignment, limits
        self._cancelled = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def cancel(self) -> None:
        self._cancelled.set()

    def mark(self, cells: list[Cell]) -> Result:
        with Session(self._assignment.files, self._limits, self._cancelled) as session:
            return mark(cells, self._assignment, session)
